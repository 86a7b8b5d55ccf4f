// About a nanosecond a unit, so the whole task is timed in batches.
let hash = 1

export function unit(i: number): number {
  hash = Math.imul(hash, 31) ^ i
  return hash
}
