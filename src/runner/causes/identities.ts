// The identity that a function has on both sides, and whether it was edited.
import type { ProfileNode, StoredEdit } from '../../analysis/causes/format.js'
import { ANONYMOUS } from '../../analysis/causes/frames.js'
import { isEdited, matchFunctions, type SourceFunction } from './matching.js'
import type { Stack } from './stacks.js'

type Identity = Pick<ProfileNode, 'key' | 'edit'>

export class Identities {
  private readonly known: Map<Stack['top'], Identity> = new Map()
  /** For each edited function, the other side's. */
  private readonly counterparts: Map<Stack['top'], SourceFunction> = new Map()
  private readonly isCompared: boolean

  /** `sides` has the functions of the base and of the head, or of one side alone. */
  constructor(sides: SourceFunction[][]) {
    this.isCompared = sides.length > 1
    for (const [before, after] of this.isCompared ? matchFunctions(sides[0], sides[1]) : []) {
      const edit = isEdited(before, after) ? ('edited' as const) : undefined
      const identity = { key: this.known.size + 1, edit }
      this.known.set(before, identity).set(after, identity)
      if (edit) this.counterparts.set(before, after).set(after, before)
    }
  }

  /** For a function, or a part of the runtime. */
  of(top: Stack['top']): Identity {
    // In a script that was not parsed, it may only be that the other side took no sample in the function.
    const isAlone = this.isCompared && typeof top !== 'string' && top.tokens !== undefined
    const identity = this.known.get(top) ?? { key: this.known.size + 1, edit: isAlone ? 'alone' : undefined }
    this.known.set(top, identity)
    return identity
  }

  /** Whether an edit of `caller` has added or removed a mention of `callee`. */
  isCallEdited(caller: Stack['top'], callee: Stack['top']): boolean {
    const other = this.counterparts.get(caller)
    if (other === undefined || typeof caller === 'string') return false
    const name = typeof callee === 'string' ? callee : callee.name
    const mentions = ({ tokens = [] }: SourceFunction): number =>
      tokens.filter((token) => token === name).length
    return mentions(caller) !== mentions(other)
  }

  /** Those of `functions` that someone has edited or added, each once. */
  editsAmong(functions: SourceFunction[]): StoredEdit[] {
    return [...new Set(functions)].flatMap((each) => {
      const { key, edit } = this.of(each)
      const { name, file, line, outer, generated } = each
      // A new closure is a part of the edit around it, and so is the call of a package that only one side uses.
      const isPart = file.includes('node_modules/') || (name === ANONYMOUS && outer && this.of(outer).edit)
      return edit === undefined || generated || (edit === 'alone' && isPart)
        ? []
        : { key, edit, callFrame: { functionName: name, url: file, lineNumber: line } }
    })
  }
}
