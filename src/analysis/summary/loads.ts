import type { Document } from '../../ftdc/documents.js'
import type { LoadNote } from '../../points/notes.js'
import { shortfallOf } from '../../points/shortfall.js'
import type { Measurements } from '../measurements.js'

/** What one recording's `load` notes say: its traffic, and whether a generator fell behind. */
export class LoadLog {
  readonly traffic: NonNullable<Measurements['traffic']> = []
  shortfall: string | undefined

  add(stored: Document): void {
    const [clients, rate, due, late, held, unsent] = ['clients', 'rate', 'due', 'late', 'held', 'unsent']
      .map((field) => stored[field])
      .map((value) => (typeof value === 'number' && value >= 0 && value < Infinity ? value : undefined))
    const note: LoadNote = { kind: 'load', rate, due, late, held, unsent }
    if (rate) this.traffic.push({ rate })
    else if (clients) this.traffic.push({ clients })
    this.shortfall ??= shortfallOf(note)
  }
}
