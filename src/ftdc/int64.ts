/** An integer: a number where that is exact, and a bigint past 2^53. */
export type Int64 = number | bigint

export function narrow(value: bigint): Int64 {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : value
}

export function addExactly(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b
  return narrow(BigInt(a) + BigInt(b))
}

/** Whether this is a whole number that an int64 holds. */
export function isInt64(value: unknown): value is Int64 {
  if (typeof value === 'bigint') return BigInt.asIntN(64, value) === value
  return Number.isInteger(value) && Math.abs(value as number) < 2 ** 63
}
