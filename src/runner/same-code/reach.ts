// Whether a task might come to an edited function in a call that was not watched. It goes by names alone,
// and so errs towards yes.
import { childrenOf, descendants, isFunction, nameOf, type Syntax } from './syntax.js'

export interface Reachable {
  tree: Syntax
  /** Where the functions end that the task's calls ran. */
  called: number[]
  /** And those that were edited. */
  edits: number[]
}

/** The fields in which each kind of node has the name that it gives, and what it gives that name to. */
const NAMINGS: Record<string, [name: string, value?: string]> = {
  FunctionDeclaration: ['id'],
  ClassDeclaration: ['id'],
  VariableDeclarator: ['id', 'init'],
  AssignmentExpression: ['left', 'right'],
  Property: ['key', 'value'],
  MethodDefinition: ['key', 'value'],
  PropertyDefinition: ['key', 'value'],
  ImportSpecifier: ['local', 'imported'],
  ExportSpecifier: ['exported', 'local'],
}

/** Follows the names in the functions that the task ran, and then the names in what those stand for. */
export function mayReachEdit(scripts: Reachable[]): boolean {
  const meanings = new Map<string, Syntax[]>()
  const open: Syntax[] = []
  const edited = new Set<Syntax>()
  for (const { tree, called, edits } of scripts) {
    const [ran, changed] = [new Set(called), new Set(edits)]
    for (const node of descendants(tree)) {
      if (isFunction(node) && ran.has(node.end)) open.push(node)
      if (isFunction(node) && changed.has(node.end)) edited.add(node)
      for (const [name, meaning] of namingsIn(node)) {
        if (!meanings.has(name)) meanings.set(name, [])
        meanings.get(name)?.push(meaning)
      }
    }
  }
  const seen = new Set<Syntax>()
  for (let node = open.pop(); node !== undefined; node = open.pop()) {
    if (edited.has(node)) return true
    if (seen.has(node)) continue
    seen.add(node)
    const name = nameOf(node) ?? ''
    for (const next of [...childrenOf(node), ...(meanings.get(name) ?? [])]) open.push(next)
    meanings.delete(name)
  }
  return false
}

function namingsIn(node: Syntax): [name: string, meaning: Syntax][] {
  if (node.type === 'ExportDefaultDeclaration') return [['default', node]]
  if (node.type === 'ImportDefaultSpecifier')
    return [[nameOf(node.local) ?? '', { type: 'Identifier', name: 'default', start: 0, end: 0 }]]
  const [field, value] = NAMINGS[node.type] ?? []
  const meaning = (value === undefined ? node : node[value]) as Syntax | null
  const name = field && nameOf(node[field])
  if (!name || !meaning) return []
  // In `const { parse: read } = library`, the value is the new name.
  const alias = node.type === 'Property' ? nameOf(meaning) : undefined
  return alias
    ? [
        [name, meaning],
        [alias, node],
      ]
    : [[name, meaning]]
}
