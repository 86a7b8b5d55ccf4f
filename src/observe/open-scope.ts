/** An open span or section. It works out how much of its time was its own. */
export class OpenScope {
  readonly start: number
  /** The id of the nearest span: its own, if it is one. */
  readonly span: number
  private parent: OpenScope | undefined
  private open = true
  private openChildren = 0
  private coveredSince = 0
  private covered = 0

  constructor(span: number | undefined, parent: OpenScope | undefined, start: number) {
    this.start = start
    this.span = span ?? parent?.span ?? 0
    this.parent = parent
    if (parent !== undefined && parent.openChildren++ === 0) parent.coveredSince = start
  }

  /** The nearest frame that is still open. A `using` scope leaves its own in the context when it ends. */
  static current(frame: OpenScope | undefined): OpenScope | undefined {
    let found = frame
    while (found !== undefined && !found.open) found = found.parent
    return found
  }

  /** Returns the milliseconds in which no frame inside this one was open. */
  close(end: number): number {
    const { parent } = this
    this.open = false
    if (parent !== undefined && --parent.openChildren === 0) parent.covered += end - parent.coveredSince
    // Keeps a long chain of ended frames from staying in memory.
    this.parent = OpenScope.current(parent)
    const covered = this.covered + (this.openChildren > 0 ? end - this.coveredSince : 0)
    return Math.max(0, end - this.start - covered)
  }
}
