/** One limit of one benchmark, as the JSON gives it. */
export interface LimitResult {
  /** As it was given, without spaces. */
  limit: string
  /** Nanoseconds, bytes, a count, a count a second, or for `errors<1%` percent. Null where it cannot be checked. */
  value: number | null
  /** False where it is broken, or cannot be checked. */
  holds: boolean
}

/** Only a benchmark that has limits has this field. */
export interface WithLimits {
  limits?: LimitResult[]
}
