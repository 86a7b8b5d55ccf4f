import { subscribe } from 'node:diagnostics_channel'
import { performance } from 'node:perf_hooks'
import type { Worker } from 'node:worker_threads'
import type { Bench, Fn, FnOptions, HookMode, Task } from 'tinybench'
import { batchFor } from '../batching.js'
import type { Ready } from '../protocol.js'
import { receive, send } from './channel.js'
import { Sampler } from './sampler.js'
import type { Steps } from './steps.js'
import { threadTimes } from './thread-times.js'

/** A task as the script gave it, with its bench's hooks. */
export interface Subject {
  task: Task
  fn: Fn
  options: FnOptions
  setup: Bench['setup'] | undefined
  teardown: Bench['teardown'] | undefined
}

const WARMUP_TURN_MS = 2

let workers = 0
let spawned = 0
subscribe('worker_threads', (message) => {
  const { worker } = message as { worker: Worker }
  workers++
  worker.once('exit', () => {
    workers--
    spawned++
  })
})
subscribe('child_process', () => spawned++)

/** Warms the task up, and then takes the turns that the runner gives. It returns the milliseconds a call. */
export function* measure(subject: Subject, warmupMs: number): Steps<number> {
  const sampler = new Sampler(subject.task, subject.fn, subject.options)
  const ready = yield* withHooks(subject, 'warmup', warmUp(sampler, warmupMs))
  yield* withHooks(subject, 'run', takeTurns(sampler, ready))
  send({
    type: 'done',
    samples: Buffer.from(sampler.take().buffer).toString('base64'),
    phases: sampler.phases.take(0)?.phases,
  })
  return ready.callMs
}

/** Calls the task once, and returns the milliseconds. */
export function* callOnce(subject: Subject): Steps<number> {
  const sampler = new Sampler(subject.task, subject.fn, subject.options)
  return (yield* withHooks(subject, 'run', sampler.turn('run', 0, 1))).ms
}

function* withHooks<Result>(
  { task, options, setup, teardown }: Subject,
  mode: HookMode,
  work: Steps<Result>,
): Steps<Result> {
  yield setup?.(task, mode)
  try {
    yield options.beforeAll?.call(task, mode)
    try {
      return yield* work
    } finally {
      yield options.afterAll?.call(task, mode)
    }
  } finally {
    yield teardown?.(task, mode)
  }
}

function* warmUp(sampler: Sampler, warmupMs: number): Steps<Ready> {
  const [start, spawnedBefore, otherCpu] = [performance.now(), spawned, cpuOfOtherThreads()]
  let batch = 1
  let callMs = Infinity
  do {
    const { ms, samples } = yield* sampler.turn('warmup', WARMUP_TURN_MS, batch)
    sampler.take()
    callMs = Math.min(callMs, ms / samples / batch)
    batch = sampler.batchable ? batchFor(callMs) : 1
  } while (performance.now() - start < warmupMs)
  // The compiler and the collector have threads too, so their use counts only for a task that awaits.
  const pooled = sampler.awaited && cpuOfOtherThreads() - otherCpu > 0.8 * (performance.now() - start)
  return {
    type: 'ready',
    callMs,
    batchable: sampler.batchable,
    threaded: workers > 0 || spawned > spawnedBefore || pooled,
  }
}

function* takeTurns(sampler: Sampler, ready: Ready): Steps {
  send(ready)
  for (let command = receive(); command.type === 'turn'; command = receive()) {
    send(yield* sampler.turn('run', command.ms, command.batch))
  }
}

function cpuOfOtherThreads(): number {
  const { user, system } = process.cpuUsage()
  const own = threadTimes()
  return own === undefined ? 0 : (user + system) / 1000 - own.running
}
