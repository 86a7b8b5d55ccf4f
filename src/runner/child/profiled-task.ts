import type { Stage, Subject } from '../../harnesses/host.js'
import type { Steps } from '../../harnesses/steps.js'
import { isThenable } from '../../runtime/thenables.js'
import { receive, send } from './channel.js'
import { withHooks } from './measure.js'
import { CpuProfiler, realNow } from './profiler.js'
import { Sampler } from './sampler.js'
import { systemThreadId } from './threads.js'
import { touchYoungGeneration } from './young-generation.js'

/** Warms a task up and profiles it, in the turns that the runner gives. */
export function* profileTask(subject: Subject): Steps {
  const task = new ProfiledTask(subject)
  yield* withHooks(subject, 'warmup', task.obey('warmup'))
  yield* withHooks(subject, 'run', task.obey('run'))
}

class ProfiledTask {
  private readonly profiler: CpuProfiler = new CpuProfiler()
  private readonly sampler: Sampler
  /** Whether the task tells what its timed parts are. Otherwise they are all that lies between its hooks. */
  private readonly selfTimed: boolean
  private resumedAt = 0

  constructor(subject: Subject) {
    this.selfTimed = 'time' in subject
    const { profiler } = this
    const hooks = {
      beforeEach: subject.beforeEach && this.untimed(subject.beforeEach.bind(subject)),
      afterEach: subject.afterEach && this.untimed(subject.afterEach.bind(subject)),
    }
    if ('fn' in subject) this.sampler = new Sampler({ ...subject, ...hooks })
    else
      this.sampler = new Sampler({
        ...hooks,
        *time(calls: number): Steps<number> {
          const ms = yield* subject.time(calls)
          // What such a task does not time, it does before its calls.
          const end = realNow()
          profiler.timed(end - ms, end)
          return ms
        },
      })
  }

  *obey(stage: Stage): Steps {
    const { sampler, profiler } = this
    touchYoungGeneration()
    send({ type: 'ready', thread: systemThreadId() })
    for (let command = receive(); command.type === 'turn'; command = receive()) {
      const batch = sampler.batchable ? command.batch : 1
      this.resume()
      const { samples, ms, lostMs } = yield* sampler.turn(stage, { ...command, batch })
      this.pause()
      const calls = samples * batch
      profiler.close(stage === 'run' ? { calls, ms: ms - lostMs } : undefined)
      sampler.discard()
      touchYoungGeneration()
      send({ type: 'called', samples, calls, ownDurations: sampler.overridden })
    }
    if (stage === 'run') profiler.deliver()
  }

  private untimed(hook: (stage: Stage) => unknown): (stage: Stage) => unknown {
    return (stage) => {
      this.pause()
      const result = hook(stage)
      return isThenable(result) ? Promise.resolve(result).then(() => this.resume()) : this.resume()
    }
  }

  private resume(): void {
    this.resumedAt = realNow()
  }

  private pause(): void {
    if (!this.selfTimed) this.profiler.timed(this.resumedAt, realNow())
  }
}
