// Finds the files that must not run in a folder that the user named.
import { resolve } from 'node:path'
import type { LeftOut, Omission } from '../../../analysis/findings/search.js'
import type { Tree } from '../../../baseline/trees.js'
import { packageFolder } from '../../../harnesses/copies.js'
import { readManifest } from '../../../runtime/manifests.js'
import { harnessHintsIn, wrapsHarness } from '../detect-harness.js'
import { isBenchmarkFile } from '../find-scripts.js'
import { type Candidate, candidatesOf } from './candidates.js'
import { benchmarkScripts, packageAround } from './places.js'
import { isCalledGenerator, omissionsAmong } from './roles.js'
import type { Traits } from './traits.js'

/**
 * Those of `paths`, from the tree's `cwd`, that are left out. A file runs if it may have tasks of a known harness,
 * and also if it is merely not seen to measure.
 */
export function leftOutOfFolder(paths: string[], tree: Tree): LeftOut[] {
  const files = paths.map((path) => resolve(tree.cwd, path))
  const candidates = candidatesOf(files, benchmarkScripts([tree.cwd], tree), tree)
  const omissions = omissionsAmong(candidates)
  return candidates.flatMap((candidate, i) => {
    const why = omissions.get(candidate)
    if (why === undefined || why === 'untimed' || candidate.traits.onlyExports) return []
    return isBenchmarkFile(candidate.file) || mayHaveTasks(candidate, why, candidates, tree)
      ? []
      : { path: paths[i], why }
  })
}

/** Whether a file may come to a known harness, also by ways that its text does not show. */
function mayHaveTasks(candidate: Candidate, why: Omission, all: Candidate[], { root }: Tree): boolean {
  const { file, traits } = candidate
  const hasKnown = (each: Candidate): boolean => harnessHintsIn(each.file).known.size > 0
  // A generator may share a helper that has a harness, and use none of that part.
  if (hasKnown(candidate) && (traits.usesHarness || why !== 'generator')) return true
  if (why === 'generator' && isCalledGenerator(candidate)) return false
  if (traits.spawns && all.some((each) => each.traits.hasParent && hasKnown(each))) return true
  if (why === 'runner') return !traits.spawns && all.some(hasKnown)
  const hidesHarness = ({ name, importer }: Traits['packages'][number]): boolean => {
    const folder = packageFolder(name, importer)
    // A name that is no package, and not the project's own, is an alias.
    return folder === undefined ? name !== readManifest(packageAround(file, root)).name : wrapsHarness(folder)
  }
  return traits.computesImports || traits.packages.some(hidesHarness)
}
