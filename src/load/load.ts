import { type LoadStage, pacerOfProcess } from '../../recorders/core/pacer.js'
import type { Recorder } from '../../recorders/recorder.js'
import { shortfallOf } from '../points/shortfall.js'
import { Driver } from './driver.js'
import type { Flight } from './flights.js'
import { LoadTest } from './load-test.js'
import { type LoadOptions, type LoadPlan, planOf } from './options.js'
import { systemTiming, type Timing } from './timing.js'

/** What a load did after its warm-up. */
export interface LoadResult {
  /** The calls that were recorded. */
  calls: number
  /** Those of them that threw, rejected or timed out. */
  errors: number
  /** What the first of those threw. */
  firstError: unknown
  /** False where the calls could not be started at their `rate`. The recording is then marked as failed. */
  keptUp: boolean
}

/**
 * Drives `call` from some `clients` or at a `rate`, and records it as one test, which it ends. Each call is an
 * iteration and an operation, and one that throws or times out is an error too.
 * @throws TypeError or RangeError for bad options, and what the recorder's `endTest` throws.
 */
export function load(
  recorder: Recorder,
  call: (flight: Flight) => unknown,
  options: LoadOptions,
): Promise<LoadResult> {
  return loadWith(systemTiming, recorder, call, options)
}

export async function loadWith(
  timing: Timing,
  recorder: Recorder,
  call: (flight: Flight) => unknown,
  options: LoadOptions,
): Promise<LoadResult> {
  if (typeof recorder?.endIteration !== 'function')
    throw new TypeError('load() needs a recorder first, such as createRawRecorder(writer) gives')
  if (typeof call !== 'function')
    throw new TypeError(
      'load() needs a function that makes one call, as in load(recorder, () => get(), options)',
    )
  const plan = planOf(options)
  const test = new LoadTest(recorder)
  if (plan.warmupMs > 0)
    await test.leaveOut(() => drive(new Driver(call, { ...plan, timing, onEnd: () => {} }), plan, false))

  const result: LoadResult = { calls: 0, errors: 0, firstError: undefined, keptUp: true }
  const clients = 'clients' in plan.traffic ? plan.traffic.clients : undefined
  const driver: Driver = new Driver(call, {
    ...plan,
    timing,
    onEnd(latencyMs, failure): void {
      result.calls++
      if (failure !== undefined) {
        if (result.errors++ === 0) result.firstError = failure.cause
        recorder.incError(1)
      }
      recorder.setWorkers(clients ?? driver.inFlight + 1)
      recorder.incOperations(1)
      recorder.endIteration(latencyMs)
    },
  })
  if (clients !== undefined) recorder.setWorkers(clients)
  test.begin()
  try {
    await drive(driver, plan, true)
    const shortfall = shortfallOf(driver.note())
    if (shortfall !== undefined) {
      result.keptUp = false
      // Not every target keeps the note.
      recorder.setFailed(true)
      process.emitWarning(shortfall, 'PerfrecWarning')
    }
  } finally {
    test.end(driver.note())
  }
  return result
}

/** Runs the warm-up or the recorded part: in one window, or in as many as `perfrec run` wants. */
async function drive(driver: Driver, plan: LoadPlan, recorded: boolean): Promise<void> {
  const ms = recorded ? plan.durationMs : plan.warmupMs
  const stage: LoadStage = {
    traffic: plan.traffic,
    recorded,
    leftMs: () => (plan.signal?.aborted ? 0 : ms - driver.now()),
    window: (quota) => driver.window(quota),
  }
  await (pacerOfProcess()?.drive?.(stage) ?? stage.window({ calls: Infinity, ms }))
}
