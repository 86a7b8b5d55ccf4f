// The replicates that a run has stored so far, read back from its files, and the rule's word on each benchmark.
import type { Bearing } from '../analysis/findings/stored.js'
import type { Benchmark } from '../analysis/measurements.js'
import { metricsFor } from '../analysis/metrics.js'
import { assessRankings, type RankingAssessment } from '../analysis/rankings/rank.js'
import { type Assessment, assess } from '../analysis/verdicts/assess.js'
import type { Gate } from '../analysis/verdicts/gate.js'
import { type Sides, withoutShortChecks } from '../analysis/verdicts/pairs.js'
import { type Exposure, exposureOf, type Rules, rulesFor } from '../analysis/verdicts/rules.js'
import type { Side } from './side.js'

const UNMEASURED: Exposure = { tested: 1, withErrors: 0 }

export class Ledger {
  private readonly sides: Map<string, Sides> = new Map()
  private readonly exposures: Map<string, Exposure>
  private readonly rulesNow: () => Rules
  private rules: Rules | undefined

  /** The `planned` benchmarks, and so many `elsewhere` in other shards, share the chance of error from the start. */
  constructor(gate: Gate, findings: Bearing[], planned: string[], elsewhere: number) {
    this.exposures = new Map(planned.map((name) => [name, UNMEASURED]))
    const others = { tested: elsewhere, withErrors: 0 }
    this.rulesNow = () => {
      const firsts = [...this.sides.values()].flatMap(({ base, head }) => [
        ...base.slice(0, 1),
        ...head.slice(0, 1),
      ])
      return rulesFor(gate, metricsFor(gate.metrics, firsts), [...this.exposures.values(), others], findings)
    }
  }

  add(role: Side['role'], benchmarks: Benchmark[]): void {
    for (const { name, replicates } of benchmarks) {
      const sides = this.sides.get(name) ?? { base: [], head: [] }
      sides[role] = sides[role].concat(replicates)
      this.sides.set(name, sides)
      this.exposures.set(name, exposureOf(withoutShortChecks(sides)))
    }
    this.rules = undefined
  }

  assess(name: string): Assessment {
    this.rules ??= this.rulesNow()
    return assess(name, withoutShortChecks(this.sides.get(name) ?? { base: [], head: [] }), this.rules)
  }

  /** The rankings among these benchmarks, or among all. */
  rank(names: Iterable<string> = this.sides.keys()): RankingAssessment[] {
    return assessRankings([...names].map((name) => ({ name, replicates: this.sides.get(name)?.head ?? [] })))
  }
}
