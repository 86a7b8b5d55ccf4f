// Finds the profiles that were stored with a run.
import { readFile, stat } from 'node:fs/promises'
import { changedInTime, type ProfilePair, withCauses } from '../analysis/causes/explain.js'
import { parseProfile, type StoredProfile } from '../analysis/causes/format.js'
import type { Benchmark } from '../analysis/measurements.js'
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

/** Gives the benchmarks that changed their causes, where the two folders have their profiles. */
export async function withStoredCauses(
  judgement: Judgement,
  { base, head }: Record<'base' | 'head', StoredSide>,
  warn: Warn,
): Promise<Judgement> {
  const changed = changedInTime(judgement)
  if (changed.length === 0) return judgement
  const [before, after] = [await readProfiles(base.path, warn), await readProfiles(head.path, warn)]
  const found = new Map<string, ProfilePair>()
  for (const { name } of changed) {
    const [from, to] = [base, head].map((side) => side.benchmarks.find((each) => each.name === name))
    const judged = new Set(pairUp(from?.replicates ?? [], to?.replicates ?? []).map(([{ pair }]) => pair))
    const [latest] = after
      .filter(({ perfrec }) => perfrec.benchmark === name && perfrec.pairs.some((pair) => judged.has(pair)))
      // A run that was appended knows the pairs of those before it.
      .sort(({ perfrec: a }, { perfrec: b }) => b.pairs.length - a.pairs.length || a.id.localeCompare(b.id))
      .flatMap((profile) =>
        before.filter((other) => areCounterparts(other, profile)).map((other) => [other, profile] as const),
      )
    if (latest !== undefined) found.set(name, latest)
  }
  return withCauses(judgement, found)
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
