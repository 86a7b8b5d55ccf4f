import type { LoadNote } from '../points/notes.js'

/** A call that starts later than this is late. A busy system often takes a few milliseconds to run a thread. */
const LATE_MS = 5

/** The times at which calls are due at a fixed rate, from 0, and how well they were kept. A backlog takes no memory. */
export class Schedule {
  private readonly rate: number
  private started = 0
  private late = 0
  private held = 0
  /** The calls that should have started by now. */
  private owed = 0

  constructor(rate: number) {
    this.rate = rate
  }

  get nextDueMs(): number {
    return (this.started * 1000) / this.rate
  }

  /** Counts the next call as started. `held` says that it had to wait for a place. */
  start(latenessMs: number, held: boolean): void {
    this.started++
    if (latenessMs <= LATE_MS) return
    this.late++
    if (held) this.held++
  }

  /** Takes the calls that are due before `ms` as owed. */
  owe(ms: number): void {
    let owed = Math.ceil((ms * this.rate) / 1000)
    // The product may have been rounded up.
    if (((owed - 1) * 1000) / this.rate >= ms) owed--
    this.owed = Math.max(this.owed, owed)
  }

  note(): LoadNote {
    const { rate, started, late, held } = this
    const due = Math.max(started, this.owed)
    return { kind: 'load', rate, due, late, held, unsent: due - started }
  }
}
