// Finds the profiles that were stored with a run.
import { readFile, stat } from 'node:fs/promises'
import { changedInTime, type FoundProfiles, withProfiles } from '../analysis/causes/explain.js'
import { parseProfile, type StoredProfile } from '../analysis/causes/format.js'
import { loneProfile } from '../analysis/causes/top-functions.js'
import type { LoneProfile } from '../analysis/causes/types.js'
import type { Benchmark } from '../analysis/measurements.js'
import type { BenchmarkSummary } from '../analysis/summary/summary.js'
import type { Judgement } from '../analysis/verdicts/judgement.js'
import { pairUp } from '../analysis/verdicts/pairs.js'
import { messageOf } from '../runtime/errors.js'
import { pathToRead } from '../runtime/run-variables.js'
import { listProfiles } from './find-files.js'

/** A file or folder, and what it holds. */
interface StoredSide {
  path: string
  benchmarks: Benchmark[]
}

type Warn = (message: string) => void

/** Gives the benchmarks what the two folders' profiles show: causes where they changed, and top functions. */
export async function withStoredCauses(
  judgement: Judgement,
  { base, head }: Record<'base' | 'head', StoredSide>,
  warn: Warn,
): Promise<Judgement> {
  const after = await readProfiles(head.path, warn)
  if (after.length === 0) return judgement
  const before = await readProfiles(base.path, warn)
  const changed = new Set(changedInTime(judgement).map(({ name }) => name))
  const requested = latestRequested(after)
  const found = new Map<string, FoundProfiles>()
  for (const name of new Set([...changed, ...requested.keys()])) {
    const [from, to] = [base, head].map((side) => side.benchmarks.find((each) => each.name === name))
    const judged = new Set(pairUp(from?.replicates ?? [], to?.replicates ?? []).map(([{ pair }]) => pair))
    const [pair] = after
      .filter(({ perfrec }) => perfrec.benchmark === name && perfrec.pairs.some((id) => judged.has(id)))
      // A run that was appended knows the pairs of those before it.
      .sort(({ perfrec: a }, { perfrec: b }) => b.pairs.length - a.pairs.length || a.id.localeCompare(b.id))
      .flatMap((profile) =>
        before.filter((other) => areCounterparts(other, profile)).map((other) => [other, profile] as const),
      )
    found.set(name, { pair, requested: requested.get(name) })
  }
  return withProfiles(judgement, found)
}

/** By benchmark, what the profiles show that `--profile` has stored in these folders. */
export async function loneProfilesIn(paths: string[], warn: Warn): Promise<Map<string, LoneProfile>> {
  const profiles: StoredProfile[] = []
  for (const path of paths) profiles.push(...(await readProfiles(path, warn)))
  return new Map([...latestRequested(profiles)].map(([name, profile]) => [name, loneProfile(profile)]))
}

/** Gives a summary's benchmarks their top functions, where these folders have their profiles. */
export async function withTopFunctions(
  benchmarks: BenchmarkSummary[],
  paths: string[],
  warn: Warn,
): Promise<BenchmarkSummary[]> {
  const profiles = await loneProfilesIn(paths, warn)
  return benchmarks.map((benchmark) => {
    const topFunctions = profiles.get(benchmark.name)?.topFunctions
    return topFunctions ? { ...benchmark, topFunctions } : benchmark
  })
}

function latestRequested(profiles: StoredProfile[]): Map<string, StoredProfile> {
  return new Map(
    profiles
      .filter(({ perfrec }) => perfrec.requested)
      .sort((a, b) => (a.perfrec.at ?? 0) - (b.perfrec.at ?? 0))
      .map((profile) => [profile.perfrec.benchmark, profile]),
  )
}

/** Whether two profiles were taken in turns with each other. */
function areCounterparts({ perfrec: base }: StoredProfile, { perfrec: head }: StoredProfile): boolean {
  return base.id === head.id && base.slices.length === head.slices.length && base.measured !== head.measured
}

async function readProfiles(path: string, warn: Warn): Promise<StoredProfile[]> {
  const folder = pathToRead(path)
  // A side may be a glob.
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) return []
  const profiles: StoredProfile[] = []
  for (const file of await listProfiles(folder, true)) {
    try {
      const profile = parseProfile(await readFile(file, 'utf8'))
      if (profile === undefined) warn(`${file}: skipped a profile from a later version of perfrec`)
      else profiles.push(profile)
    } catch (error) {
      warn(`${file}: skipped a damaged profile: ${messageOf(error)}`)
    }
  }
  return profiles
}
