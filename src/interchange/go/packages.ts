// Go packages whose paths changed between runs, oldest first. Each function gives them their latest path, and
// returns the moves, each as "a and b".

import { groupBy } from '../groups.js'
import { type Identity, scopesOf } from '../identity.js'
import { withoutProcs } from './procs.js'

/** For "m/a" and "m/v2/a", or "m.v2" and "m.v3". A new major version renames all of a run's packages. */
export function shareMajorVersion(runs: Identity[][]): string[] {
  const plain = (scope: string): string => scope.replace(/(\/v([2-9]|[1-9]\d+)|\.v\d+)(?=\/|$)/, '')
  const known = new Map<string, string>()
  const seen = new Set<string>()
  const moves = new Set<string>()
  for (const run of runs.toReversed()) {
    const scopes = [...scopesOf(run)]
    const renamed =
      new Set(scopes.map(plain)).size === scopes.length && !scopes.some((each) => seen.has(each))
    for (const identity of renamed ? run : []) {
      const later = identity.scope && known.get(plain(identity.scope))
      if (!later) continue
      moves.add(`${identity.scope} and ${later}`)
      identity.scope = later
    }
    for (const scope of scopesOf(run)) {
      known.set(plain(scope), scope)
      seen.add(scope)
    }
  }
  return [...moves]
}

/**
 * A package that is gone from the next run is a new one there which ends alike and shares a benchmark. Where
 * each run has just one package, two benchmarks in common will do, whatever the paths.
 */
export function followPackages(runs: Identity[][]): string[] {
  const moves = new Set<string>()
  for (let i = runs.length - 2; i >= 0; i--) {
    const [own, next] = [scopesOf(runs[i]), scopesOf(runs[i + 1])]
    const lone = own.size === 1 && next.size === 1
    const onlyIn = (scopes: Set<string>, others: Set<string>): Map<string, string[]> =>
      groupBy(
        [...scopes].filter((scope) => !others.has(scope)),
        (scope) => (lone ? '' : endOf(scope)),
      )
    const [gone, fresh] = [onlyIn(own, next), onlyIn(next, own)]
    const [before, after] = [runs[i], runs[i + 1]].map((run) => groupBy(run, ({ scope }) => scope))
    for (const [place, [from, second]] of gone) {
      const [to, other] = fresh.get(place) ?? []
      if (to === undefined || (second ?? other) !== undefined) continue
      const [was, is] = [before.get(from) ?? [], after.get(to) ?? []]
      if (sharedLabels(was, is) < (endOf(from) === endOf(to) ? 1 : 2)) continue
      for (const identity of was) identity.scope = to
      moves.add(`${from} and ${to}`)
    }
  }
  return [...moves]
}

function endOf(scope: string): string {
  return scope.slice(scope.lastIndexOf('/') + 1)
}

function sharedLabels(a: Identity[], b: Identity[]): number {
  const [first, second] = [a, b].map((side) => new Set(side.map(({ label }) => withoutProcs(label))))
  return [...first].filter((label) => second.has(label)).length
}
