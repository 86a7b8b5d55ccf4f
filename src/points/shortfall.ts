// The rule for whether a load generator kept to its schedule. `load()` and every reader of a `load` note apply it.
import { formatAmount, formatCount } from '../text/units.js'
import type { LoadNote } from './notes.js'

/**
 * For each count of the note, the share of the due calls that it may reach, and what befell those calls. A pause of
 * the generator makes some calls late, but only one that is behind for good makes most of them so.
 */
const FAULTS = [
  { count: 'held', share: 0.01, text: 'were held back because too many were in flight' },
  { count: 'unsent', share: 0.01, text: 'never started' },
  { count: 'late', share: 0.5, text: 'started late' },
] as const

/** So many milliseconds' worth of calls are forgiven in any case, so that one hiccup cannot spoil a short run. */
const HICCUP_MS = 100

/** Why the load was less than its note states, where it was. */
export function shortfallOf(note: LoadNote): string | undefined {
  const { rate = 0, due = 0 } = note
  const forgiven = Math.ceil((rate * HICCUP_MS) / 1000)
  const fault = FAULTS.find(({ count, share }) => (note[count] ?? 0) > Math.max(forgiven, share * due))
  if (fault === undefined) return undefined
  const calls = `${formatCount(note[fault.count] ?? 0)} of ${formatCount(due)} calls ${fault.text}`
  return `the load did not keep up with ${formatAmount(rate)} calls a second: ${calls}; lower the rate`
}
