// Finds a server whose sides start from different data, as where the head's database has the rows of earlier runs.
import { statSync } from 'node:fs'
import type { RunFinding } from '../../analysis/findings/run.js'
import { counterpart, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { sum } from '../../statistics/descriptive.js'
import { counterpartOf, type Program } from '../programs.js'

/** The sides' files differ where one side's are larger by both this factor and so many bytes. */
const APART = { factor: 1.25, bytes: 64_000 }

export function unequalData(head: Program, programs: Program[], trees: Trees): RunFinding[] {
  if (head.kind !== 'server' || head.prepare !== undefined || counterpartOf(head, programs)?.failure)
    return []
  const files = [...head.trace.change, ...head.trace.hold]
    .filter((path) => isInside(path, trees.head.root))
    .sort()
  const bytesOf = (paths: string[]): number =>
    sum(paths.map((path) => statSync(path, { throwIfNoEntry: false })?.size ?? 0))
  const sizes = [files.map((path) => counterpart(path, trees)), files].map(bytesOf)
  const [least, most] = sizes.toSorted((a, b) => a - b)
  if (most < APART.factor * least || most - least < APART.bytes) return []
  const names = files.map((path) => pathFrom(trees.head.cwd, path))
  return [{ code: 'data-differs', script: head.path, files: names, base: sizes[0], head: sizes[1] }]
}
