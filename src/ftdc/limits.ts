/** What the reader accepts. Each is checked before the memory that it stands for is allocated. */
export const READ_LIMITS = {
  documentBytes: 2 ** 25,
  inflatedBytes: 2 ** 26,
  nesting: 100,
  /** Fields in a reference document, metrics or not. */
  fields: 500_000,
  /** Metrics times deltas in a chunk: the newest server's own limit. */
  deltas: 2 ** 25,
} as const

/** What the writer stays below, because older readers refuse more. */
export const WRITE_LIMITS = {
  inflatedBytes: 10_000_000,
  deltas: 1_000_000,
} as const
