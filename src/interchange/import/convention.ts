import { InputError } from '../../runtime/input-error.js'
import type { Readings } from './cells.js'

/** One of two ways to read numbers or dates, found from the cells that only one of them fits. */
export class Convention<Way> {
  private readonly evidence: Map<Way, string> = new Map()
  private firstAmbiguous: string | undefined

  observe(found: Readings<Way>, place: () => string): void {
    if (found.length === 1 && !this.evidence.has(found[0][0])) this.evidence.set(found[0][0], place())
    if (isAmbiguous(found)) this.firstAmbiguous ??= place()
  }

  include(other: Convention<Way> | undefined): void {
    for (const [way, place] of other?.evidence ?? [])
      if (!this.evidence.has(way)) this.evidence.set(way, place)
    this.firstAmbiguous ??= other?.firstAmbiguous
  }

  /** The way that the cells show, if any. Unless the format is `certain`, an ambiguous cell needs one. */
  settle(certain: boolean, flags: string): Way | undefined {
    if (this.evidence.size === 2) {
      throw new InputError(
        `${[...this.evidence.values()].join(' and ')} follow different conventions; if a column is text, pass --text with its name`,
      )
    }
    if (this.evidence.size === 0 && this.firstAmbiguous !== undefined && !certain)
      throw new InputError(`${this.firstAmbiguous} can be read in two ways; pass ${flags}`)
    return [...this.evidence.keys()][0]
  }
}

export function isAmbiguous(found: Readings<unknown>): boolean {
  return found.length === 2 && !Object.is(found[0][1], found[1][1])
}
