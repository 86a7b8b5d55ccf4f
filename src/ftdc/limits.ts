/** What the reader accepts. Each is checked before the memory that it stands for is allocated. */
export const READ_LIMITS = {
  documentBytes: 2 ** 25,
  inflatedBytes: 2 ** 26,
  nesting: 100,
  /** Fields in a reference document, metrics or not. */
  fields: 500_000,
  /** Metrics times deltas in a chunk: the newest server's own limit. */
  deltas: 2 ** 25,
  /** One histogram, inflated. Every bucket of 5 digits up to 20 minutes in use would take 3 MB and more. */
  histogramBytes: 2 ** 22,
} as const

/** What the writer stays below, because older readers refuse more. */
export const WRITE_LIMITS = {
  inflatedBytes: 10_000_000,
  deltas: 1_000_000,
} as const
