// The pairs of a comparison, in a form that is small enough to keep, and enough for the rule to judge again.
import { join } from 'node:path'
import { type Replicate, zeroTotals } from '../../src/analysis/measurements.js'
import { meanOf } from '../../src/analysis/process-figures.js'
import { Distribution } from '../../src/analysis/summary/distribution.js'
import { pairUp, type Sides } from '../../src/analysis/verdicts/pairs.js'
import { benchmarksIn } from '../../src/recordings/load.js'
import { sum } from '../../src/statistics/descriptive.js'

/** One process: nanoseconds a call, the calls of its turns or 0 where it took none, and a command's reference time. */
type Figures = [ns: number, calls: number, reference?: number]

export type KeptPair = [base: Figures, head: Figures]

/** The pairs of a run's one benchmark, in the order in which they were measured. */
export async function pairsIn(folder: string): Promise<KeptPair[]> {
  const [base, head] = await Promise.all(['base', 'head'].map((side) => benchmarksIn(join(folder, side))))
  // A task's `spans` are on its own clock, which starts at 0.
  const startOf = ({ measurements: { rowSpans, spans } }: Replicate): number => (rowSpans ?? spans)[0][0]
  return pairUp(base[0].replicates, head[0].replicates)
    .sort(([a], [b]) => startOf(a) - startOf(b))
    .map((pair) => [figuresOf(pair[0]), figuresOf(pair[1])])
}

function figuresOf(replicate: Replicate): Figures {
  const { turns, preempted, measurements, usage } = replicate
  const ns = Number(meanOf(replicate).toPrecision(5))
  const calls = turns ? sum(turns.calls) : preempted === undefined ? 0 : Number(measurements.totals.n)
  return usage?.reference === undefined ? [ns, calls] : [ns, calls, Math.round(usage.reference)]
}

/** Replicates that the rule judges as it did those that the pairs came from: a task's, or a recorder loop's. */
export function sidesOf(pairs: KeptPair[], ofLoop: boolean): Sides {
  const side = (at: 0 | 1): Replicate[] => pairs.map((pair, i) => replicateOf(String(i), pair[at], ofLoop))
  return { base: side(0), head: side(1) }
}

function replicateOf(pair: string, [ns, calls, reference]: Figures, ofLoop: boolean): Replicate {
  const n = Math.max(1, calls)
  const flags = { failed: false, incomplete: false, batched: false, corrected: false }
  const rest = { workers: undefined, latency: undefined, phases: new Map(), spans: [], timelines: [] }
  return {
    process: pair,
    pair,
    environment: {},
    measurements: {
      totals: { ...zeroTotals(), n, dur: n * ns },
      rowDurations: new Distribution(),
      ...flags,
      ...rest,
    },
    preempted: calls > 0 && ofLoop ? 0 : undefined,
    turns: calls > 0 && !ofLoop ? { pair, pinned: true, calls: [calls], durations: [calls * ns] } : undefined,
    usage: reference === undefined ? undefined : { reference },
  }
}
