// Judges the rounds of one unit as they come, from the stored files, as `compare` will judge them.
import { ALLOCATED } from '../analysis/allocations.js'
import { type Effect, effectOf } from '../analysis/effect.js'
import type { Gate } from '../analysis/gate.js'
import { FEWEST_PAIRS, isSettled, isSuspect } from '../analysis/lockstep.js'
import type { Replicate } from '../analysis/measurements.js'
import { PROCESS_NOISE } from '../analysis/unpaired.js'
import { judge } from '../analysis/verdict.js'
import { FEWEST_ROUNDS, type Standing } from './schedule.js'
import type { Side } from './side.js'
import { benchmarksIn } from './store.js'

export interface Criteria {
  gate: Gate
  /** One benchmark's share of the chance of error. It grows as others turn out to need none. */
  alpha(): number
}

export const UNJUDGED: Standing = { outcome: 'done', settled: false }

/** The compiler removes an object in one process and not in the next, so a few that agree may do so by chance. */
const FEWEST_FOR_BYTES = 5

const WORST_FIRST = ['slower', 'inconclusive', 'faster', 'unchanged']

export class Ledger {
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

  standingOf(name: string, rounds: number): Standing & { effect?: Effect } {
    const { gate } = this.criteria
    const alpha = this.criteria.alpha()
    const { base = [], head = [] } = this.replicates.get(name) ?? {}
    const threshold = gate.thresholdOf(name)
    const effectAt = (chance: number): Effect | undefined => effectOf(base, head, gate, threshold, chance)
    const effect = effectAt(alpha)
    if (effect === undefined) return { outcome: 'inconclusive', settled: rounds >= FEWEST_ROUNDS }
    return {
      effect,
      outcome: judge(effect, threshold),
      settled:
        (gate.metric !== ALLOCATED || rounds >= FEWEST_FOR_BYTES) &&
        isSettled((chance) => effectAt(chance) ?? effect, alpha, effect.longPairs ?? rounds, threshold),
      suspect: isSuspect(effect, threshold),
    }
  }

  /** Of all its benchmarks together. */
  standing(rounds: number, tookTurns: boolean): Standing {
    const all = [...this.replicates.keys()].map((name) => this.standingOf(name, rounds))
    // Whole runs may meet the machine at half its speed several times in a row.
    const isPremature = ({ effect }: { effect?: Effect }): boolean =>
      !tookTurns &&
      rounds < FEWEST_PAIRS &&
      effect !== undefined &&
      Math.abs(effect.estimate) < Math.log(PROCESS_NOISE)
    return {
      outcome: WORST_FIRST.find((verdict) => all.some(({ outcome }) => outcome === verdict)) ?? 'done',
      settled: all.every((each) => each.settled && !isPremature(each)),
      suspect: all.some(({ suspect }) => suspect),
    }
  }
}
