// Whether a task might come to an edited function in a call that was not watched. It goes by names alone,
// and so errs towards yes.
import { childrenOf, descendants, descendantsThatRan, isFunction, lastNameIn, type Syntax } from './syntax.js'

export interface Reachable {
  tree: Syntax
  /** Where the functions end that the task's calls ran. */
  called: number[]
  /** Those that ran at any time. */
  ran: number[]
  /** And those that were edited. */
  edits: number[]
}

type Naming = [name: string, meaning: Syntax]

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
  for (const { tree, called, ran, edits } of scripts) {
    const [inTask, changed] = [new Set(called), new Set(edits)]
    const nodes = descendants(tree)
    for (const node of nodes.filter(isFunction)) {
      if (inTask.has(node.end)) open.push(node)
      if (changed.has(node.end)) edited.add(node)
    }
    const named = nodes.flatMap(namingsIn)
    const handed = descendantsThatRan(tree, ran).flatMap(handoversIn)
    for (const [name, meaning] of [...named, ...named.flatMap(parametersOf), ...handed]) {
      if (!meanings.has(name)) meanings.set(name, [])
      meanings.get(name)?.push(meaning)
    }
  }
  const seen = new Set<Syntax>()
  for (let node = open.pop(); node !== undefined; node = open.pop()) {
    if (edited.has(node)) return true
    if (seen.has(node)) continue
    seen.add(node)
    const name = lastNameIn(node) ?? ''
    for (const next of [...childrenOf(node), ...(meanings.get(name) ?? [])]) open.push(next)
    meanings.delete(name)
  }
  return false
}

function namingsIn(node: Syntax): Naming[] {
  if (node.type === 'ExportDefaultDeclaration') return [['default', node]]
  if (node.type === 'ImportDefaultSpecifier') return [[lastNameIn(node.local) ?? '', identifier('default')]]
  const [field, value] = NAMINGS[node.type] ?? []
  const meaning = (value === undefined ? node : node[value]) as Syntax | null
  const name = field && lastNameIn(node[field])
  if (!name || !meaning) return []
  // In `const { parse: read } = library`, the value is the new name.
  const alias = node.type === 'Property' ? lastNameIn(meaning) : undefined
  return alias
    ? [
        [name, meaning],
        [alias, node],
      ]
    : [[name, meaning]]
}

/** A call may keep a callback: in its object, under a text such as an event's name, or through a parameter. */
function handoversIn(node: Syntax): Naming[] {
  if (node.type !== 'CallExpression' && node.type !== 'NewExpression') return []
  const [callee, given] = [node.callee as Syntax, node.arguments as Syntax[]]
  const owner = lastNameIn(callee.object)
  const keepers = [
    ...(owner === undefined || owner in globalThis ? [] : [owner]),
    ...given.flatMap((each) => (each.type === 'Literal' && lastNameIn(each)) || []),
  ]
  return given.flatMap((each, i) =>
    isFunction(each) || each.type === 'Identifier' || each.type === 'MemberExpression'
      ? [...keepers, argumentName(lastNameIn(callee), i)].map((name): Naming => [name, each])
      : [],
  )
}

/** A function's parameters stand for what any function of its name was called with. */
function parametersOf([name, meaning]: Naming): Naming[] {
  if (!isFunction(meaning)) return []
  return (meaning.params as Syntax[]).flatMap((parameter, i): Naming[] => {
    const own = lastNameIn(parameter.left ?? parameter)
    return own === undefined ? [] : [[own, identifier(argumentName(name, i))]]
  })
}

function argumentName(callee: string | undefined, position: number): string {
  return `${callee}(${position})`
}

function identifier(name: string): Syntax {
  return { type: 'Identifier', name, start: 0, end: 0 }
}
