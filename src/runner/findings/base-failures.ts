// What to do about a script that runs in the head and fails in the baseline.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Remedy } from '../../analysis/findings/run.js'
import type { Baseline } from '../../baseline/baseline.js'
import { newDependencies } from '../../baseline/differences.js'
import { isInstalled } from '../../baseline/files.js'
import { counterpart, ownFiles, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { needsNewCode } from '../discovery/same-scripts.js'
import type { Program } from '../programs.js'
import type { ScriptFailure } from '../script-failure.js'

export function remedyFor(failure: ScriptFailure, baseline: Baseline, sameScripts: boolean): Remedy {
  const { output } = failure
  const name = /Cannot find (?:module|package) '((?:@[\w.-]+\/)?\w[\w.-]*)['/]/.exec(output)?.[1]
  if (name !== undefined && !sameScripts && baseline.wouldBorrow(name))
    return { kind: 'borrow-package', name }
  const added = /isn't declared in (your|its) dependencies/.test(output)
    ? newDependencies(baseline.trees)
    : []
  if (added.length > 0) return { kind: 'add-packages', names: added }
  const file = missingFile(output, baseline.trees)
  if (file !== undefined) return { kind: 'copy-file', file }
  return { kind: sameScripts && needsNewCode(failure) ? 'split-script' : 'prepare' }
}

/** Finds that a script imports a file of the head by a path that a release does not have. */
export function releaseLacks(
  { trace }: Program,
  { output }: ScriptFailure,
  { release, trees }: Baseline,
): Remedy | undefined {
  if (!release?.isOwn || !/Cannot find module|Failed to (load url|resolve import)/.test(output))
    return undefined
  const path = ownFiles(trace.load, trees.head).find((each) => !existsSync(counterpart(each, trees)))
  return path === undefined
    ? undefined
    : { kind: 'import-by-name', release: release.title, file: pathFrom(trees.head.cwd, path) }
}

/** A file of the head's that the script, or Node for it, failed to open. */
function missingFile(output: string, { head, base }: Trees): string | undefined {
  const found = /ENOENT: [^']*'(.+?)'|^.*node(?:\.exe)?: (.+): not found/m.exec(output)
  if (found === null) return undefined
  const path = counterpart(resolve(base.cwd, found[1] ?? found[2]), { head: base, base: head })
  const isData = isInside(path, head.root) && !isInstalled(pathFrom(head.root, path)) && existsSync(path)
  return isData ? pathFrom(head.cwd, path) : undefined
}
