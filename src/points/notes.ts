/** Closes a test. `start` and `end` are the wall milliseconds that its iterations span, unless it was a replay. */
export interface EndNote {
  kind: 'end'
  start?: number
  end?: number
}

/** What a recording says beside its rows, in type 0 documents. A reader ignores kinds that it does not know. */
export type Note = EndNote
