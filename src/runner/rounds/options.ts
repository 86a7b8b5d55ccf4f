import type { ScriptFailure } from '../script-process.js'
import type { Criteria } from './interim-results.js'
import type { RoundOptions } from './lockstep.js'
import type { SpeedGauge } from './speed-gauge.js'

export interface JobOptions extends RoundOptions, Criteria {
  /** The most processes for each side. */
  processes: number
  /** Whether benchmarks that ran the same code on both sides are measured in full too. */
  measureAll?: boolean
  /** All commands share one. */
  gauge(): Promise<SpeedGauge | undefined>
  onSameCode(): void
  onFailure(name: string, failure: ScriptFailure): void
  onUnpinned(name: string, cause: string): void
  onNotice(message: string): void
}
