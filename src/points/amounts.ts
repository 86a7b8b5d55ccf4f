/** The counters and timers, in the file's order. */
export const AMOUNTS = ['n', 'ops', 'size', 'errors', 'dur', 'total'] as const
export type Amount = (typeof AMOUNTS)[number]
