import { toNanoseconds } from '../runtime/duration.js'
import type { PhasesNote } from './notes.js'

/** So many names are kept apart. Names that hold an id would otherwise take all memory. */
const MOST_PHASES = 200

/**
 * Where the task that `perfrec run` or the drop-in Bench is measuring takes its phases. The two sides may
 * have different versions of perfrec installed, so this key and its meaning never change.
 */
export const TASK_PHASES: unique symbol = Symbol.for('perfrec.phases')

export type WithTaskPhases = { [TASK_PHASES]?: Pick<PhaseTotals, 'add'> }

/** The time in each phase since the last note. */
export class PhaseTotals {
  private readonly totals: Map<string, PhasesNote['phases'][number]> = new Map()

  add(name: string, milliseconds: number): void {
    this.addRuns(name, 1, toNanoseconds(milliseconds))
  }

  /** Takes over all that `other` holds. */
  absorb(other: PhaseTotals): void {
    for (const phase of other.totals.values()) {
      if (phase.count > 0) this.addRuns(phase.name, phase.count, phase.dur)
      phase.count = 0
      phase.dur = 0
    }
  }

  /** The note for what was added, if anything was. It starts over, with the same names. */
  take(ts: number): PhasesNote | undefined {
    const used = [...this.totals.values()].filter(({ count }) => count > 0)
    for (const { name } of used) this.totals.set(name, { name, count: 0, dur: 0 })
    return used.length === 0 ? undefined : { kind: 'phases', ts: new Date(ts), phases: used }
  }

  private addRuns(name: string, count: number, dur: number): void {
    const key = this.totals.has(name) || this.totals.size < MOST_PHASES ? name : '(other)'
    let phase = this.totals.get(key)
    if (phase === undefined) {
      phase = { name: key, count: 0, dur: 0 }
      this.totals.set(key, phase)
    }
    phase.count += count
    phase.dur += dur
  }
}
