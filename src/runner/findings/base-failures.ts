// What to do about a script that runs in the head and fails in the baseline.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Baseline } from '../../baseline/baseline.js'
import { newDependencies } from '../../baseline/differences.js'
import { isInstalled } from '../../baseline/files.js'
import { counterpart, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { shellWord } from '../../runtime/shell.js'
import { needsNewCode } from '../discovery/same-scripts.js'
import type { ScriptFailure } from '../script-process.js'

export function baseAdvice(failure: ScriptFailure, baseline: Baseline, sameScripts: boolean): string {
  const { output } = failure
  const name = /Cannot find (?:module|package) '((?:@[\w.-]+\/)?\w[\w.-]*)['/]/.exec(output)?.[1]
  if (name !== undefined && !sameScripts && baseline.wouldBorrow(name))
    return `it has no package ${name}, and --same-scripts lends it the head's`
  const added = /isn't declared in (your|its) dependencies/.test(output)
    ? newDependencies(baseline.trees)
    : []
  if (added.length > 0)
    return `Plug'n'Play lets it borrow no package; pass --setup ${shellWord(`yarn add -D ${added.map(shellWord).join(' ')}`)}`
  const file = missingFile(output, baseline.trees)
  if (file !== undefined) return `the baseline lacks ${file}; pass --copy ${shellWord(file)}`
  return sameScripts && needsNewCode(failure)
    ? 'if it uses what only the head has, move those tasks to a script of their own, or leave out --same-scripts'
    : 'if the baseline has to be prepared, give the command with --build or --setup'
}

/** A file of the head's that the script, or Node for it, failed to open. */
function missingFile(output: string, { head, base }: Trees): string | undefined {
  const found = /ENOENT: [^']*'(.+?)'|^.*node(?:\.exe)?: (.+): not found/m.exec(output)
  if (found === null) return undefined
  const path = counterpart(resolve(base.cwd, found[1] ?? found[2]), { head: base, base: head })
  const isData = isInside(path, head.root) && !isInstalled(pathFrom(head.root, path)) && existsSync(path)
  return isData ? pathFrom(head.cwd, path) : undefined
}
