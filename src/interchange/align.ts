// Which results are of one benchmark: among the files of a run, and between runs.
import type { ComparisonFinding } from '../analysis/findings/comparison.js'
import { listed } from '../text/lists.js'
import { withFailuresMatched } from './failures.js'
import { followPackages, shareMajorVersion } from './go/packages.js'
import { matchAcrossProcs } from './go/procs.js'
import { groupBy } from './groups.js'
import { type Identified, type Identity, keyOf, labelsThatVary, namesFor, scopesOf } from './identity.js'
import { findMove, moved } from './roots.js'

/** A benchmark, or as much of it as a caller keeps. */
export interface Named extends Partial<Identified> {
  name: string
}

export interface NamedRun<T extends Named> {
  benchmarks: T[]
  /** The Go packages whose benchmarks did not run because a unit test failed. */
  failedTests?: T[]
}

/**
 * Renames the benchmarks of some runs, oldest first, so that a name means the same benchmark in all of them.
 * Where a failure kept a run from measuring what another has, that run gets it as failed. Returns the findings.
 */
export function alignNames<T extends Named>(runs: NamedRun<T>[]): ComparisonFinding[] {
  const entries = runs.map(({ benchmarks, failedTests = [] }) =>
    [...benchmarks, ...failedTests].flatMap((each) =>
      each.identity ? [{ ...each, identity: { ...each.identity } }] : [],
    ),
  )
  const identities = entries.map(identitiesOf)
  const [go, vitest] = [ofTool(identities, 'go'), ofTool(identities, 'vitest')]
  const moves = [...shareMajorVersion(go), ...shareRoot(go), ...followPackages(go)]
  const findings: ComparisonFinding[] = moves.length === 0 ? [] : [{ code: 'packages-renamed', moves }]
  shareRoot(vitest)
  assumeScopes(identities.flat())
  const procs = matchAcrossProcs(go)
  if (procs.length > 0) findings.push({ code: 'gomaxprocs-changed', changes: procs })
  const varied = withOtherParameters(ofTool(identities, 'hyperfine'))
  if (varied.length > 0) findings.push({ code: 'parameters-differ', names: varied })
  const relocated = relocatedIn(identities)
  if (relocated.length > 0) findings.push({ code: 'name-relocated', names: relocated })
  for (const [i, named] of withNames(entries).entries()) {
    const byName = new Map<string, T>()
    for (const each of [...runs[i].benchmarks.filter(({ identity }) => !identity), ...named])
      if (!each.identity?.unitTest && !byName.has(each.name)) byName.set(each.name, each)
    runs[i].benchmarks = [...byName.values()]
  }
  return findings
}

/** Names the results of one run, given by file. Those that get the same name are replicates. */
export function nameResults<T extends Identified>(
  files: T[][],
  warn: (message: string) => void,
): (T & Named)[] {
  // Files with the very same benchmarks are repeats, wherever they ran. Others may be a workspace's packages.
  const contentsOf = (file: Identity[]): string => JSON.stringify(file.map(({ label }) => label).sort())
  const repeats = groupBy(ofTool(files.map(identitiesOf), 'vitest'), contentsOf)
  const moves = [...repeats.values()].flatMap(shareRoot)
  if (moves.length > 0) warn(`the results from ${listed(moves)} are taken as replicates`)
  const run = files.flat()
  assumeScopes(identitiesOf(run))
  return withNames([run])[0]
}

function identitiesOf(entries: Identified[]): Identity[] {
  return entries.map(({ identity }) => identity)
}

function ofTool(runs: Identity[][], tool: Identity['tool']): Identity[][] {
  return runs.map((run) => run.filter((identity) => identity.tool === tool))
}

function withNames<T extends Identified>(runs: T[][]): (T & Named)[][] {
  const measured = identitiesOf(runs.flat()).filter(({ covers }) => !covers)
  const matched = runs.map((run) => withFailuresMatched(run, measured))
  const names = namesFor(matched.map((run) => identitiesOf(run).filter(({ unitTest }) => !unitTest)))
  return matched.map((run) =>
    run.map((each) => ({ ...each, name: names.get(keyOf(each.identity)) ?? each.identity.label })),
  )
}

/** Moves each run's scopes to the root that later runs have. Returns the moves, each as "a/ and b/". */
function shareRoot(runs: Identity[][]): string[] {
  const known = new Set<string>()
  const moves = new Set<string>()
  for (const run of runs.toReversed()) {
    const move = findMove(scopesOf(run), known)
    if (move !== undefined) moves.add(`${move.from || './'} and ${move.to || './'}`)
    for (const identity of run) {
      if (identity.scope === undefined) continue
      if (move !== undefined) identity.scope = moved(identity.scope, move)
      known.add(identity.scope)
    }
  }
  return [...moves]
}

/** Text without "pkg:" lines names no package. Where only one has such a function, it is that one. */
function assumeScopes(identities: Identity[]): void {
  const functionOf = ({ tool, label }: Identity): string =>
    tool === 'go' ? label.split(/[/-]/, 1)[0] : label
  for (const namesakes of groupBy(identities, (each) => `${each.tool} ${functionOf(each)}`).values()) {
    const scopes = [...scopesOf(namesakes)]
    if (scopes.length === 1) for (const identity of namesakes) identity.scope = scopes[0]
  }
}

/** The labels that have one set of parameters in each run, so that they match, but not the same in all. */
function withOtherParameters(runs: Identity[][]): string[] {
  const varying = labelsThatVary(runs, 'detail')
  return [...labelsThatVary([runs.flat()], 'detail')].filter((label) => !varying.has(label))
}

/** The labels that several runs have, and no two in the same scope. */
function relocatedIn(runs: Identity[][]): string[] {
  const all = runs.flatMap((identities, run) =>
    identities.flatMap(({ label, scope, covers }) => (covers ? [] : [{ label, scope, run }])),
  )
  const inSeveral = (group: { run: number }[]): boolean => group.some(({ run }) => run !== group[0].run)
  return [...groupBy(all, ({ label }) => label)]
    .filter(
      ([, group]) => inSeveral(group) && ![...groupBy(group, ({ scope }) => scope).values()].some(inSeveral),
    )
    .map(([label]) => label)
}
