import type { StoredProfile } from './format.js'
import { calleeOf, TOP_LEVEL } from './frames.js'
import { isClosureOfEdit } from './owners.js'
import type { FunctionLocation } from './types.js'

/**
 * The edited and new functions that ran on either side, by file and line. Code outside functions follows them, and
 * packages come last. A profile without a log has only those that were sampled.
 */
export function editsIn(base: StoredProfile, head: StoredProfile): FunctionLocation[] {
  const [before, after] = [base, head].map(
    ({ perfrec, nodes }) => perfrec.edits ?? nodes.filter((node) => !isClosureOfEdit(calleeOf(node, 'head'))),
  )
  const ran = [...before.filter(({ edit }) => edit === 'edited'), ...after.filter(({ edit }) => edit)]
  const rankOf = ({ function: name, file }: FunctionLocation): number =>
    2 * Number(file?.includes('node_modules/')) + Number(name === TOP_LEVEL)
  return [...new Map(ran.map((each) => [each.key, calleeOf(each, 'head').place])).values()].sort(
    (a, b) =>
      rankOf(a) - rankOf(b) ||
      String(a.file).localeCompare(String(b.file), 'en') ||
      (a.line ?? 0) - (b.line ?? 0),
  )
}
