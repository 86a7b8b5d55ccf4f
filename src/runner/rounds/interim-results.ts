// Judges the rounds of one unit as they come, from the stored files, as `compare` will judge them.
import { ALLOCATED } from '../../analysis/allocations.js'
import type { Replicate } from '../../analysis/measurements.js'
import type { GateMetric } from '../../analysis/metrics.js'
import { effectOf } from '../../analysis/verdicts/effect.js'
import { errorCountsOf, errorRise } from '../../analysis/verdicts/error-rates.js'
import type { Gate } from '../../analysis/verdicts/gate.js'
import { FEWEST_PAIRS, isSettled, isSuspect } from '../../analysis/verdicts/lockstep.js'
import { PROCESS_NOISE } from '../../analysis/verdicts/unpaired.js'
import { type Effect, judge } from '../../analysis/verdicts/verdict.js'
import { benchmarksIn } from '../../recordings/load.js'
import { FEWEST_ROUNDS, type JobStatus } from '../schedule.js'
import type { Side } from '../side.js'

export interface Criteria {
  gate: Gate
  /** One benchmark's share of the chance of error. It grows as others turn out to need none. */
  alpha(): number
}

interface BenchmarkStatus extends JobStatus {
  /** Whether only its long pairs were judged. */
  byLongPairs?: boolean
}

export const UNJUDGED: JobStatus = { outcome: 'done', settled: false }

/** The compiler removes an object in one process and not in the next, so a few that agree may do so by chance. */
const FEWEST_FOR_BYTES = 5

/** Errors that may be a burst keep a benchmark open for up to so many rounds. */
const MOST_FOR_ERRORS = 10

const WORST_FIRST = ['failed', 'slower', 'inconclusive', 'faster', 'unchanged']

export class InterimResults {
  /** By benchmark. */
  readonly replicates: Map<string, Record<Side['role'], Replicate[]>> = new Map()
  private readonly criteria: Criteria

  constructor(criteria: Criteria) {
    this.criteria = criteria
  }

  /** Takes a file or a folder. */
  async add({ role }: Side, path: string): Promise<void> {
    for (const { name, replicates } of await benchmarksIn(path)) {
      const sides = this.replicates.get(name) ?? { base: [], head: [] }
      sides[role].push(...replicates)
      this.replicates.set(name, sides)
    }
  }

  /** `tookTurns` is false where whole runs alternate. */
  statusOf(name: string, rounds: number, tookTurns: boolean = true): BenchmarkStatus {
    const all = this.criteria.gate.metrics.map((metric) => this.statusIn(metric, name, rounds, tookTurns))
    const { base = [], head = [] } = this.replicates.get(name) ?? {}
    const errors = base.length === 0 ? undefined : errorRise(errorCountsOf(base), errorCountsOf(head), 1)
    // The comparison may ask for more, where other benchmarks have errors too.
    const awaitsErrors = errors !== undefined && rounds < MOST_FOR_ERRORS
    const { outcome, settled, suspect } = together(all)
    // No other metric can make up for one that is slower.
    const isSlower = all.some((each) => each.settled && each.outcome === 'slower')
    return {
      outcome: errors?.settled ? 'failed' : errors && outcome !== 'slower' ? 'inconclusive' : outcome,
      settled: isSlower || (settled && !awaitsErrors),
      suspect,
      byLongPairs: all.some(({ byLongPairs }) => byLongPairs),
    }
  }

  /** Of all its benchmarks together. */
  status(rounds: number, tookTurns: boolean): JobStatus {
    return together([...this.replicates.keys()].map((name) => this.statusOf(name, rounds, tookTurns)))
  }

  private statusIn(metric: GateMetric, name: string, rounds: number, tookTurns: boolean): BenchmarkStatus {
    const { gate } = this.criteria
    const alpha = this.criteria.alpha() / gate.metrics.length
    const { base = [], head = [] } = this.replicates.get(name) ?? {}
    const threshold = gate.thresholdOf(name, metric)
    const effectAt = (chance: number): Effect | undefined => effectOf(base, head, metric, threshold, chance)
    const effect = effectAt(alpha)
    if (effect === undefined) return { outcome: 'inconclusive', settled: rounds >= FEWEST_ROUNDS }
    // Whole runs may meet the machine at half its speed several times in a row.
    const isPremature =
      !tookTurns && rounds < FEWEST_PAIRS && Math.abs(effect.estimate) < Math.log(PROCESS_NOISE)
    return {
      outcome: judge(effect, threshold),
      settled:
        !isPremature &&
        (metric.kind !== ALLOCATED || rounds >= FEWEST_FOR_BYTES) &&
        isSettled((chance) => effectAt(chance) ?? effect, alpha, effect.longPairs ?? rounds, threshold),
      suspect: isSuspect(effect, threshold),
      byLongPairs: effect.longPairs !== undefined,
    }
  }
}

function together(all: JobStatus[]): JobStatus {
  return {
    outcome: WORST_FIRST.find((verdict) => all.some(({ outcome }) => outcome === verdict)) ?? 'done',
    settled: all.every(({ settled }) => settled),
    suspect: all.some(({ suspect }) => suspect),
  }
}
