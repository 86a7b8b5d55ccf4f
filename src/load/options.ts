// The options of `load()`, and their checks.
import { inspect } from 'node:util'
import { type Duration, intervalMs } from '../runtime/duration.js'
import type { DriverOptions, Traffic } from './driver.js'

/** Give either `clients` or `rate`, and a `duration`, a `signal` or both. */
export interface LoadOptions {
  /** Calls at once. Each client makes its next call when its last has ended. */
  clients?: number | undefined
  /** Calls a second. They start on schedule whatever the answers do, and latency counts from when each was due. */
  rate?: number | undefined
  /** How long calls are started for, after the warm-up. */
  duration?: Duration | undefined
  /** How long the same traffic runs first, unrecorded. There is none by default. */
  warmup?: Duration | undefined
  /** Stops the load. The calls that had ended stay recorded. */
  signal?: AbortSignal | undefined
  /** A call that takes longer counts as an error. It is 10 s by default. */
  timeout?: Duration | undefined
  /** With `rate`, the most calls that are open at once. By default a second's worth, from 1,000 to 100,000. */
  maxInFlight?: number | undefined
}

export interface LoadPlan extends Omit<DriverOptions, 'onEnd' | 'timing'> {
  durationMs: number
  warmupMs: number
}

const NAMES: string[] = ['clients', 'rate', 'duration', 'warmup', 'signal', 'timeout', 'maxInFlight']
const EXAMPLE = '{ clients: 8, duration: 10_000 } or { rate: 200, duration: 10_000 }'
const TIMEOUT_MS = 10_000

export function planOf(options: LoadOptions): LoadPlan {
  if (typeof options !== 'object' || options === null)
    throw new TypeError(`load() needs options, such as ${EXAMPLE}`)
  const unknown = Object.keys(options).find((name) => !NAMES.includes(name))
  if (unknown !== undefined)
    throw new TypeError(`load() has no option ${inspect(unknown)}; it takes ${NAMES.join(', ')}`)
  const { duration, warmup = 0, signal, timeout = TIMEOUT_MS, maxInFlight } = options
  const traffic = trafficOf(options)
  if (signal !== undefined && typeof signal?.addEventListener !== 'function')
    throw new TypeError(`signal is ${inspect(signal)}; give an AbortSignal`)
  const durationMs = intervalMs(duration ?? Infinity, 'duration')
  if (durationMs === Infinity && signal === undefined)
    throw new TypeError('load() would never end; give a duration in milliseconds, or a signal')
  const warmupMs = warmup === 0 || warmup === 0n ? 0 : intervalMs(warmup, 'warmup')
  if (warmupMs === Infinity) throw new RangeError('warmup is Infinity; give a time that ends')
  return {
    traffic,
    durationMs,
    warmupMs,
    signal,
    timeoutMs: intervalMs(timeout, 'timeout'),
    maxInFlight: maxInFlight === undefined ? undefined : countOf(maxInFlight, 'maxInFlight'),
  }
}

function trafficOf({ clients, rate, maxInFlight }: LoadOptions): Traffic {
  if ((clients === undefined) === (rate === undefined))
    throw new TypeError(`load() needs either clients or rate, as in ${EXAMPLE}`)
  if (clients !== undefined) {
    if (maxInFlight !== undefined)
      throw new TypeError('maxInFlight goes with rate; leave it out, since clients bounds the calls already')
    return { clients: countOf(clients, 'clients') }
  }
  if (typeof rate === 'number' && rate > 0 && rate < Infinity) return { rate }
  throw new RangeError(`rate is ${inspect(rate)}; give the calls a second, a number above 0`)
}

function countOf(value: number, name: string): number {
  if (Number.isSafeInteger(value) && value > 0) return value
  throw new RangeError(`${name} is ${inspect(value)}; give a whole number, 1 or more`)
}
