// What --same-scripts does to the baseline's scripts.
import { resolve } from 'node:path'
import { Adoption } from '../../baseline/adoption.js'
import { benchmarkFiles } from '../../baseline/benchmark-files.js'
import type { Provenance } from '../../baseline/provenance.js'
import type { Tree } from '../../baseline/trees.js'
import { pathFrom } from '../../runtime/paths.js'
import { listed } from '../../text/lists.js'
import { benchmarkFileOf, counterpartOf, type Program, scriptsAmong } from '../programs.js'
import type { ScriptFailure } from '../script-failure.js'
import { mergeTraces } from './trace.js'

const LACKS_EXPORT = /provide an export named|Named export .* not found|is not a (function|constructor)/

/** Whether a script seems to have failed for want of a function that only the head has. */
export function needsNewCode(failure: ScriptFailure | undefined): boolean {
  return failure !== undefined && LACKS_EXPORT.test(failure.output)
}

export class SameScripts {
  private readonly head: Tree
  private readonly adoption: Adoption
  private readonly onNotice: (message: string) => void
  private readonly offered: Set<string> = new Set()

  constructor(provenance: Provenance, onNotice: (message: string) => void) {
    this.head = provenance.trees.head
    this.adoption = new Adoption(provenance)
    this.onNotice = onNotice
  }

  /** Gives the baseline the files of the head's scripts. It returns whether that changed any. */
  adopt(inHead: Program[]): boolean {
    const fresh = this.filesOf(inHead).filter((path) => !this.offered.has(path))
    for (const path of fresh) this.offered.add(path)
    return this.announce("takes the head's", this.adoption.adopt(fresh))
  }

  /** Gives it its own files back, where the head's cannot run on the old code. It returns whether it did. */
  fallBack(inHead: Program[], inBase: Program[]): boolean {
    const stuck = inHead.filter((script) => {
      const counterpart = counterpartOf(script, inBase)
      const isOld = !this.adoption.wasAdded(resolve(script.side.cwd, script.path))
      return script.failure === undefined && needsNewCode(counterpart?.failure) && isOld
    })
    return this.announce('goes back to its own', this.adoption.restore(this.filesOf(stuck)))
  }

  /** The baseline's scripts, but for those that it now has under a new name too. */
  withoutMoved(inHead: Program[], inBase: Program[]): Program[] {
    const adopted = inBase.filter((script) => counterpartOf(script, inHead) !== undefined)
    const isMoved = (program: Program): boolean =>
      program.kind === 'script' &&
      program.tasks.length > 0 &&
      scriptsAmong(adopted).some((other) => program.tasks.every((task) => other.tasks.includes(task)))
    return inBase.filter((script) => adopted.includes(script) || !isMoved(script))
  }

  private filesOf(all: Program[]): string[] {
    const { load, read } = mergeTraces(all.map(({ trace }) => trace))
    return benchmarkFiles(all.flatMap(benchmarkFileOf), [...load, ...read], this.head)
  }

  private announce(verb: string, paths: string[]): boolean {
    const names = paths.map((path) => pathFrom(this.head.cwd, path))
    if (names.length > 0) this.onNotice(`the baseline ${verb} ${listed(names, 10)}`)
    return names.length > 0
  }
}
