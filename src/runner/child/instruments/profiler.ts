import type { Stage, Subject } from '../../../harnesses/host.js'
import type { Steps } from '../../../harnesses/steps.js'
import { isThenable } from '../../../runtime/thenables.js'
import type { Next, Quota, Turn } from '../../protocol.js'
import { CpuProfiler, realNow } from '../cpu-profiler.js'
import { functionLog } from '../function-log.js'
import { Sampler } from '../sampler.js'
import type { Instrument } from '../serve-task.js'
import { touchYoungGeneration } from '../young-generation.js'

/** One for all tasks of a process. */
let running: CpuProfiler | undefined

/** Samples the stacks of a task's timed parts. After the last task, it hands the profile of all to the runner. */
export class Profiler implements Instrument {
  private readonly profiler: CpuProfiler
  private readonly task: string
  readonly sampler: Sampler
  /** Whether the task tells what its timed parts are. Otherwise they are all that lies between its hooks. */
  private readonly selfTimed: boolean
  private resumedAt = 0

  constructor(subject: Subject, task: string) {
    functionLog?.begin(task)
    running ??= new CpuProfiler()
    this.profiler = running
    this.task = task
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

  begin(): void {
    touchYoungGeneration()
  }

  *turn(stage: Stage, quota: Quota): Steps<Turn> {
    const { sampler, profiler } = this
    this.resume()
    const turn = yield* sampler.turn(stage, { ...quota, batch: sampler.batchable ? quota.batch : 1 })
    this.pause()
    profiler.close(
      stage === 'run' ? { calls: turn.calls, ms: turn.ms - turn.lostMs, task: this.task } : undefined,
    )
    sampler.discard()
    touchYoungGeneration()
    return turn
  }

  end({ last }: Next): undefined {
    if (last) this.profiler.deliver()
    else functionLog?.begin()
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
