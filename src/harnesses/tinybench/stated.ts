import type { Extent, Stated } from '../host.js'

/** The options that set how long tinybench calls a task. */
export interface Lengths {
  iterations?: number
  time?: number
  warmupIterations?: number
  warmupTime?: number
}

/** What Vitest leaves the counts at, in the versions that do not show their tinybench. */
const FALLBACK = { iterations: 10, warmupIterations: 5 }

/** The lengths that differ from tinybench's `defaults`. A stage with no time runs for just its count, also a default one. */
export function statedBy(options: Lengths, warmsUp: boolean, defaults: Lengths = {}): Stated {
  const own = (key: keyof Lengths): number | undefined =>
    Number.isFinite(options[key]) && options[key] !== defaults[key] ? options[key] : undefined
  const extent = (count: keyof typeof FALLBACK, time: keyof Lengths): Extent => ({
    calls: options[time] === 0 ? (options[count] ?? FALLBACK[count]) : own(count),
    ms: own(time),
  })
  return {
    warmup: warmsUp ? extent('warmupIterations', 'warmupTime') : { calls: 0, ms: 0 },
    run: extent('iterations', 'time'),
  }
}
