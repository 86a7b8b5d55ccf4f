import { inspect } from 'node:util'

/** Any value as text, without ever throwing. */
export function stringify(value: unknown): string {
  try {
    if (typeof value !== 'object' || value === null || value instanceof Error) return String(value)
    if (value instanceof Date) return value.toJSON() ?? 'Invalid Date'
    if (value instanceof Uint8Array) return Buffer.from(value).toString('base64')
    const custom =
      typeof value.toString === 'function' &&
      value.toString !== Object.prototype.toString &&
      !Array.isArray(value)
    return custom ? String(value) : inspect(value, { breakLength: Infinity })
  } catch {
    return '(cannot be printed)'
  }
}
