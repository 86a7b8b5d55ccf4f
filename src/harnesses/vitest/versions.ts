import type { RunFinding } from '../../analysis/findings/run.js'

/** The newest major version that the tests run. perfrec relies on internals, which a later one may change. */
const NEWEST_TESTED = 5

export function untestedVitest(version: string): RunFinding[] {
  const isNewer = Number.parseInt(version, 10) > NEWEST_TESTED
  return isNewer ? [{ code: 'untested-harness', harness: 'Vitest', version, newest: NEWEST_TESTED }] : []
}
