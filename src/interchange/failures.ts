// A tool may report a failure under another name than it gives the results: Go leaves out GOMAXPROCS, and
// a package, file or parent that fails stands for all that it holds.
import { withoutProcs } from './go/procs.js'
import { groupBy } from './groups.js'
import { type Identified, type Identity, keyOf } from './identity.js'

/** A run's entries, with each failure repeated for the benchmarks among `measured` that it stands for. */
export function withFailuresMatched<T extends Identified>(run: T[], measured: Identity[]): T[] {
  if (!run.some(({ identity }) => identity.covers)) return run
  const known = new Map(measured.map((identity) => [keyOf(identity), identity]))
  const byStem = groupBy(known.values(), (identity) => keyOf({ ...identity, label: stemOf(identity) }))
  const own = new Set(run.map(({ identity }) => keyOf(identity)))
  const missing = groupBy(
    [...known.values()].filter((identity) => !own.has(keyOf(identity))),
    ({ scope }) => scope,
  )
  return run.flatMap((entry) => {
    const { identity } = entry
    const key = keyOf(identity)
    if (identity.covers === undefined) return [entry]
    const covered = known.has(key)
      ? [known.get(key) as Identity]
      : (byStem.get(key) ?? missing.get(identity.scope)?.filter((other) => holds(identity, other)) ?? [])
    return covered.length === 0 ? [entry] : covered.map((other) => ({ ...entry, identity: { ...other } }))
  })
}

function stemOf({ tool, label }: Identity): string {
  return tool === 'go' ? withoutProcs(label) : label
}

function holds({ tool, label, covers }: Identity, other: Identity): boolean {
  return (
    tool === other.tool &&
    (covers === 'scope' || other.label.startsWith(label + (tool === 'go' ? '/' : ' > ')))
  )
}
