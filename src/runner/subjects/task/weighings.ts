// When a task's retained memory is looked for, and when it is measured.
import { mayDiffer } from '../../../analysis/verdicts/resource-change.js'
import { PROCESS_NOISE } from '../../../analysis/verdicts/unpaired.js'
import type { RetentionNote } from '../../../points/notes.js'
import { sum } from '../../../statistics/descriptive.js'
import type { RoundSettings } from '../kind.js'
import type { Measured } from './timing.js'

/** Unless retained bytes gate, a task is weighed at most so often, and not at all where a call takes longer. */
const MOST = { weighings: 3, callMs: 500 }

/** Nor where the budget is so small that it leaves a warm-up fewer milliseconds than this. */
const LEAST_WARM_UP_MS = 20

export class Weighings {
  readonly gates: boolean
  private stage: 'unseen' | 'unclear' | 'known' | 'failed'
  private count = 0

  constructor({ gate, brief, longestWarmupMs }: RoundSettings) {
    this.gates = gate.restsOn('retained')
    this.stage = brief || this.gates || longestWarmupMs < LEAST_WARM_UP_MS ? 'known' : 'unseen'
  }

  /** Whether a timed process should take a first look. */
  get wantsLook(): boolean {
    return this.stage === 'unseen'
  }

  /** Whether a round with these results is to be followed by a weighing. Otherwise their first looks stand. */
  isDueAfter(results: Measured[]): boolean {
    if (this.stage === 'unseen' && results.some(({ look }) => look))
      this.stage = results.some(({ look }) => look?.grows) ? 'unclear' : 'known'
    if (this.gates) return this.stage !== 'failed'
    if (this.stage !== 'unclear' || slowestCallMs(results) > MOST.callMs) return false
    // Rounds on other cores need not weigh it meanwhile.
    this.stage = 'known'
    return true
  }

  /** Enters what a weighing found. Sides that differ by less than one pair can prove are weighed again. */
  enter(notes: (RetentionNote | undefined)[]): void {
    const bytes = notes.flatMap((note) => (note ? note.bytes / note.calls : []))
    const [least, most] = [Math.min(...bytes), Math.max(...bytes)]
    const isOpen = bytes.length > 1 && mayDiffer(least, most, 'retained') && most <= PROCESS_NOISE * least
    if (++this.count < MOST.weighings && isOpen) this.stage = 'unclear'
  }

  fail(): void {
    this.stage = 'failed'
  }
}

/** The milliseconds of a call with its hooks, in the slowest of these processes. */
function slowestCallMs(results: Measured[]): number {
  return Math.max(
    ...results.map(
      ({ turns }) => sum(turns.map(({ busyMs }) => busyMs)) / sum(turns.map(({ calls }) => calls)),
    ),
  )
}

/** The note of a first look that saw no growth. */
export function nothingKept({ look }: Measured): RetentionNote | undefined {
  return look && !look.grows ? { kind: 'retention', calls: look.calls, bytes: 0 } : undefined
}
