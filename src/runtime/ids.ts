// Ids and choices that a program's seed for `Math.random` does not reach.

/** Ten letters and digits that no other process, thread or call gets. */
export function uniqueId(): string {
  return randomBelow(2 ** 48 - 1)
    .toString(36)
    .padStart(10, '0')
}

/** A whole number from 0 up to `limit`. The module is loaded here, so that importing perfrec does not wait for it. */
export function randomBelow(limit: number): number {
  return process.getBuiltinModule('node:crypto').randomInt(limit)
}
