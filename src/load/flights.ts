// The calls that are under way.

/** What a call is given. */
export interface Flight {
  /** Aborts once the call has timed out, or the load is stopped. A call that ignores it pays nothing. */
  readonly signal: AbortSignal
}

export class OpenCall implements Flight {
  /** When its latency began. */
  readonly dueAt: number
  readonly startedAt: number
  open = true
  older: OpenCall | undefined
  newer: OpenCall | undefined
  private controller: AbortController | undefined

  constructor(dueAt: number, startedAt: number) {
    this.dueAt = dueAt
    this.startedAt = startedAt
  }

  get signal(): AbortSignal {
    this.controller ??= new AbortController()
    return this.controller.signal
  }

  abort(reason: unknown): void {
    this.controller ??= new AbortController()
    this.controller.abort(reason)
  }
}

/** A linked list in the order of starting, so that one timer for the oldest call serves as the timeout of all. */
export class OpenCalls {
  count = 0
  oldest: OpenCall | undefined
  private newest: OpenCall | undefined

  add(call: OpenCall): void {
    call.older = this.newest
    if (this.newest === undefined) this.oldest = call
    else this.newest.newer = call
    this.newest = call
    this.count++
  }

  remove(call: OpenCall): void {
    const { older, newer } = call
    if (older === undefined) this.oldest = newer
    else older.newer = newer
    if (newer === undefined) this.newest = older
    else newer.older = older
    // A hung call that its owner keeps must not keep the others.
    call.older = undefined
    call.newer = undefined
    call.open = false
    this.count--
  }
}
