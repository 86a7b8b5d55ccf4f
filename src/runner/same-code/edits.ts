// Compares two versions of a script by their syntax, so that comments and layout do not count.
import { descendants, isFunction, isSyntax, lastNameIn, type Syntax } from './syntax.js'

/** A function that was edited, added or removed. */
export interface Edit {
  name: string
  /** The function on each side that has it, and then those around it, innermost first. */
  base: Syntax[]
  head: Syntax[]
  /** Set where it only makes other closures than before, which costs its own calls and changes nothing else. */
  onlyCost?: true
}

export interface SyntaxDiff {
  edits: Edit[]
  /** The names of the functions and methods that only one side declares. */
  extras: string[]
  /** Where each of the base's functions ends in the head. */
  ends: Map<number, number>
}

const PLACE_FIELDS = ['start', 'end', 'raw']

/** Nothing where the two differ outside their functions. `sameText` compares strings in the code. */
export function syntaxDiffOf(
  base: Syntax,
  head: Syntax,
  sameText: (base: string, head: string) => boolean,
): SyntaxDiff | undefined {
  const diff: SyntaxDiff = { edits: [], extras: [], ends: new Map() }
  /** The function around the nodes that are being compared. */
  let around: Edit = { name: '', base: [], head: [] }
  /** The name that the nearest declaration or property gives. */
  let label: string | undefined
  let isInAsm = false
  const noteCost = (): unknown => around.head.length > 0 && diff.edits.push({ ...around, onlyCost: true })

  const alike = (a: unknown, b: unknown): boolean => {
    if (typeof a === 'string' && typeof b === 'string') return sameText(a, b)
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return a === b
    if (Array.isArray(a) && Array.isArray(b)) return listsAlike(a, b)
    return isSyntax(a) && isSyntax(b) && isFunction(a) && isFunction(b)
      ? functionsAlike(a, b)
      : fieldsAlike(a, b)
  }
  const functionsAlike = (a: Syntax, b: Syntax): boolean => {
    diff.ends.set(a.end, b.end)
    const [outer, wasInAsm] = [around, isInAsm]
    const own = {
      name: lastNameIn(b.id) ?? label ?? '(anonymous)',
      base: [a, ...outer.base],
      head: [b, ...outer.head],
    }
    // V8 does not tell which functions of asm.js run, so an edit there is one of the code around it.
    const isOpaque = isInAsm || isAsm(a)
    ;[around, isInAsm, label] = [own, isOpaque, undefined]
    const unedited = fieldsAlike(a, b)
    ;[around, isInAsm] = [outer, wasInAsm]
    if (unedited) return true
    if (isOpaque || lastNameIn(a.id) !== lastNameIn(b.id)) return false
    diff.edits.push(own)
    // A variable that a closure uses is kept on the heap, at a cost to the function around it.
    if (outer.head.length > 0 && !shareNamesAlike(a, b, outer.head[0])) noteCost()
    return true
  }
  const fieldsAlike = (a: object, b: object): boolean => {
    const before = label
    if (isSyntax(b))
      label = lastNameIn(b.id ?? b.key ?? (b.type === 'AssignmentExpression' && b.left)) ?? label
    const isAlike = Object.keys({ ...a, ...b }).every(
      (key) => (isSyntax(a) && PLACE_FIELDS.includes(key)) || alike(Reflect.get(a, key), Reflect.get(b, key)),
    )
    label = before
    return isAlike
  }
  const listsAlike = (a: unknown[], b: unknown[]): boolean => {
    const [removed, added] = isInAsm ? [[], []] : [extrasOf(a, b), extrasOf(b, a)]
    for (const { name, code } of removed) diff.edits.push({ name, base: [code, ...around.base], head: [] })
    for (const { name, code } of added) diff.edits.push({ name, base: [], head: [code, ...around.head] })
    diff.extras.push(...[...removed, ...added].map(({ name }) => name))
    if (removed.length + added.length > 0) noteCost()
    const [kept, others] = [without(a, removed), without(b, added)]
    return kept.length === others.length && kept.every((item, i) => alike(item, others[i]))
  }
  try {
    return alike(base, head) ? diff : undefined
  } catch (error) {
    // Generated code may be nested too deeply.
    if (error instanceof RangeError) return undefined
    throw error
  }
}

function isAsm({ body }: Syntax): boolean {
  const statements = (body as Syntax).body
  return Array.isArray(statements) && statements[0]?.directive === 'use asm'
}

interface Declared {
  node: unknown
  name: string
  code: Syntax
}

/** The functions and methods that only this list declares. */
function extrasOf(list: unknown[], other: unknown[]): Declared[] {
  const declared = list.flatMap(declaredBy)
  if (declared.length === 0) return declared
  const names = new Set(other.flatMap(declaredBy).map(({ name }) => name))
  return declared.filter(({ name }) => !names.has(name))
}

/** The function that a node declares, where it does nothing else. */
function declaredBy(node: unknown): Declared[] {
  if (!isSyntax(node)) return []
  const named = (id: unknown, code: unknown): Declared[] => {
    const name = lastNameIn(id)
    return name !== undefined && isSyntax(code) && isFunction(code) ? [{ node, name, code }] : []
  }
  if (node.type === 'ExportNamedDeclaration')
    return declaredBy(node.declaration).map((each) => ({ ...each, node }))
  if (node.type === 'FunctionDeclaration') return named(node.id, node)
  if (node.type === 'MethodDefinition')
    return node.kind === 'method' && !node.computed ? named(node.key, node.value) : []
  const [only, ...more] = node.type === 'VariableDeclaration' ? (node.declarations as Syntax[]) : []
  return only !== undefined && more.length === 0 ? named(only.id, only.init) : []
}

/** Whether two versions of a closure use the same of the names that the head's function has outside it. */
function shareNamesAlike(base: Syntax, head: Syntax, outer: Syntax): boolean {
  const [before, after] = [base, head].map((node) => new Set(descendants(node).map(({ name }) => name)))
  return descendants(outer)
    .filter(({ name, start, end }) => name !== undefined && (end <= head.start || start >= head.end))
    .every(({ name }) => before.has(name) === after.has(name))
}

function without(list: unknown[], extras: Declared[]): unknown[] {
  return extras.length === 0 ? list : list.filter((item) => !extras.some(({ node }) => node === item))
}
