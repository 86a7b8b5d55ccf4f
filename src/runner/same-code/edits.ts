// Compares two versions of a script by their syntax, so that comments and layout do not count.
import type { CompiledScript } from './format.js'
import { descendants, isFunction, isSyntax, lastNameIn, type Syntax } from './syntax.js'

export interface Version extends Pick<CompiledScript, 'idle' | 'called'> {
  tree: Syntax
}

export interface SyntaxDiff {
  /** Where the head's functions end that were edited or added, and never ran. */
  edits: number[]
  /** The names of the functions and methods that only one side declares. */
  extras: string[]
  /** Where each of the base's other functions ends in the head. */
  ends: Map<number, number>
}

const PLACE_FIELDS = ['start', 'end', 'raw']

/** Nothing where they differ outside the functions that never ran. `sameText` compares strings in the code. */
export function syntaxDiffOf(
  base: Version,
  head: Version,
  sameText: (base: string, head: string) => boolean,
): SyntaxDiff | undefined {
  const [idleInBase, idleInHead] = [new Map(base.idle), new Map(head.idle)]
  const called = new Set(head.called)
  /** The head's functions around the nodes that are being compared. */
  const around: Syntax[] = []
  const inCalled = (): boolean => called.has(around.at(-1)?.end ?? NaN)
  const diff: SyntaxDiff = { edits: [], extras: [], ends: new Map() }
  const alike = (a: unknown, b: unknown): boolean => {
    if (typeof a === 'string' && typeof b === 'string') return sameText(a, b)
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
    if (Array.isArray(a) && Array.isArray(b)) return listsAlike(a, b)
    if (!isSyntax(a) || !isSyntax(b) || !isFunction(a) || !isFunction(b)) return fieldsAlike(a, b)
    diff.ends.set(a.end, b.end)
    // V8 does not tell which functions of asm.js run.
    if (isAsm(a))
      return (
        syntaxDiffOf(
          { ...base, tree: a.body as Syntax, idle: [] },
          { ...head, tree: b.body as Syntax, idle: [] },
          sameText,
        ) !== undefined
      )
    around.push(b)
    const unedited = fieldsAlike(a, b)
    around.pop()
    if (unedited) return true
    diff.edits.push(b.end)
    // A variable that a closure uses is kept on the heap, at a cost to the function around it.
    const outer = inCalled() && around.find(({ end }) => called.has(end))
    if (outer && !shareNamesAlike(a, b, outer)) return false
    return isIdle(a, idleInBase) && isIdle(b, idleInHead) && lastNameIn(a.id) === lastNameIn(b.id)
  }
  const fieldsAlike = (a: object, b: object): boolean =>
    Object.keys({ ...a, ...b }).every(
      (key) => (isSyntax(a) && PLACE_FIELDS.includes(key)) || alike(Reflect.get(a, key), Reflect.get(b, key)),
    )
  const listsAlike = (a: unknown[], b: unknown[]): boolean => {
    const [removed, added] = inCalled()
      ? [[], []]
      : [unusedExtras(a, b, idleInBase), unusedExtras(b, a, idleInHead)]
    diff.edits.push(...added.map((node) => declaredBy(node)?.code.end ?? node.end))
    diff.extras.push(...[...removed, ...added].flatMap((node) => declaredBy(node)?.name ?? []))
    const [kept, others] = [without(a, removed), without(b, added)]
    return kept.length === others.length && kept.every((item, i) => alike(item, others[i]))
  }
  try {
    return alike(base.tree, head.tree) ? diff : undefined
  } catch (error) {
    // Generated code may be nested too deeply.
    if (error instanceof RangeError) return undefined
    throw error
  }
}

/** `idle` has the starts by the ends. V8 lets a method start at its name. */
function isIdle({ start, end }: Syntax, idle: Map<number, number>): boolean {
  return (idle.get(end) ?? Infinity) <= start
}

function isAsm({ body }: Syntax): boolean {
  const statements = (body as Syntax).body
  return Array.isArray(statements) && statements[0]?.directive === 'use asm'
}

/** The functions and methods that only this list declares, and that never ran. */
function unusedExtras(list: unknown[], other: unknown[], idle: Map<number, number>): Syntax[] {
  const unused = list.filter(isSyntax).filter((node) => {
    const declared = declaredBy(node)
    return declared !== undefined && isIdle(declared.code, idle)
  })
  if (unused.length === 0) return unused
  const names = new Set(other.map((node) => declaredBy(node)?.name))
  return unused.filter((node) => !names.has(declaredBy(node)?.name))
}

function declaredBy(node: unknown): { name: string | undefined; code: Syntax } | undefined {
  if (!isSyntax(node)) return undefined
  if (node.type === 'ExportNamedDeclaration') return declaredBy(node.declaration)
  if (node.type === 'FunctionDeclaration') return { name: lastNameIn(node.id), code: node }
  const isMethod = node.type === 'MethodDefinition' && node.kind === 'method' && !node.computed
  return isMethod ? { name: lastNameIn(node.key), code: node.value as Syntax } : undefined
}

/** Whether two versions of a closure use the same of the names that the head's function has outside it. */
function shareNamesAlike(base: Syntax, head: Syntax, outer: Syntax): boolean {
  const [before, after] = [base, head].map((node) => new Set(descendants(node).map(({ name }) => name)))
  return descendants(outer)
    .filter(({ name, start, end }) => name !== undefined && (end <= head.start || start >= head.end))
    .every(({ name }) => before.has(name) === after.has(name))
}

function without(list: unknown[], items: unknown[]): unknown[] {
  return items.length === 0 ? list : list.filter((item) => !items.includes(item))
}
