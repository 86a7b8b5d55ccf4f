// Finds the code that some functions might come to in calls that were not watched. It errs towards more.
import { loadedBy, loadsIn, type Namings } from './namings.js'
import { childrenOf, descendants, descendantsThatRan, isFunction, lastNameIn, type Syntax } from './syntax.js'

/**
 * Why a node is followed. Code that `runs` leads to all that it names. The others follow a value to where it comes from,
 * to find the methods and exports that no name leads to: a value that is `called`, a function whose `result` is, and a
 * value that `escapes` into code that may call any of its members.
 */
type Use = 'runs' | 'called' | 'result' | 'escapes'

/** The methods of a function that call it. */
const CALLING = ['call', 'apply', 'bind']

export interface Reach {
  nodes: Set<Syntax>
  names: Set<string>
}

export function reachOf(roots: Syntax[], namings: Namings): Reach {
  const seen: Record<Use, Set<unknown>> = {
    runs: new Set(),
    called: new Set(),
    result: new Set(),
    escapes: new Set(),
  }
  const reach: Reach = { nodes: seen.runs as Set<Syntax>, names: new Set() }
  const open: [Syntax, Use][] = []
  const follow = (nodes: unknown[], use: Use): void => {
    for (const node of nodes) {
      if (!node || seen[use].has(node)) continue
      seen[use].add(node)
      open.push([node as Syntax, use])
    }
  }
  const followName = (node: Syntax, use: Use): void => {
    const key = namings.keyOf(node)
    const known: Set<unknown> = use === 'runs' ? reach.names : seen[use]
    if (key === undefined || known.has(key)) return
    known.add(key)
    follow(namings.meaningsOf(key), use)
  }
  let hasAllMethods = false
  const followMethods = (): void => {
    if (!hasAllMethods) follow([...namings.methods, ...namings.meaningsOf('prototype')], 'runs')
    hasAllMethods = true
  }

  function run(node: Syntax): void {
    const parts = partsOf(node).filter((child) => !namings.methods.has(child))
    follow(parts, 'runs')
    follow(
      parts.filter((part) => !isUsedInPlace(part, node)),
      'escapes',
    )
    follow([calleeOf(node)], 'called')
    if (isComputed(node) && (node.object as Syntax).type === 'ThisExpression') followMethods()
  }

  /** Any export of a module may be called, and it may pass on those of the modules that it loads. */
  function openModule(load: Syntax): void {
    for (const tree of namings.treesOf(load).filter((each) => !seen.escapes.has(each))) {
      seen.escapes.add(tree)
      follow((tree.body as Syntax[]).filter(isExporting), 'runs')
      follow(loadsIn(tree), 'escapes')
    }
  }

  function traceCalled(node: Syntax, use: 'called' | 'result'): void {
    // The object may have come through any number of parameters, so it may be of any class.
    if (isComputed(node) || lastNameIn(node.object) === 'Reflect') followMethods()
    else if (isFunction(node)) follow(use === 'result' ? returnedBy(node) : [], 'called')
    else if (node.type === 'CallExpression') {
      follow([node.callee], 'result')
      follow((node.arguments as Syntax[]).filter(isComputed), 'called')
    } else follow(sourcesOf(node), use)
  }

  follow(roots, 'runs')
  for (const [node, use] of open) {
    followName(node, use)
    if (use === 'runs') run(node)
    else if (use !== 'escapes') traceCalled(node, use)
    else if (loadedBy(node) !== undefined) openModule(node)
    else follow(sourcesOf(node), use)
  }
  return reach
}

/** A node's children, without the keys of an object literal: to define a property reads no other of that name. */
function partsOf(node: Syntax): Syntax[] {
  if (node.type !== 'ObjectExpression') return childrenOf(node)
  return (node.properties as Syntax[]).flatMap((each) =>
    each.type === 'Property' && !each.computed ? (each.value as Syntax) : each,
  )
}

/** Whether a part of a node is only called, tested or asked for a member by name, and so is handed to no other code. */
function isUsedInPlace(part: Syntax, node: Syntax): boolean {
  if (node.type === 'MemberExpression') return !isComputed(node)
  // A variable's uses are followed to its value.
  const keeps =
    /^(VariableDeclarator|ExpressionStatement|(Assignment|Await|Binary|Unary|Sequence)Expression|(Function|Class)\w+)$/
  return part === node.callee || keeps.test(node.type)
}

/** The parts of an expression of which one is its value. */
function sourcesOf(node: Syntax): unknown[] {
  switch (node.type) {
    case 'ConditionalExpression':
      return [node.consequent, node.alternate]
    case 'LogicalExpression':
      return node.operator === '&&' ? [node.right] : [node.left, node.right]
    case 'SequenceExpression':
      return (node.expressions as Syntax[]).slice(-1)
    case 'AssignmentExpression':
      return [node.right]
    case 'AwaitExpression':
    case 'ChainExpression':
      return childrenOf(node)
    default:
      return []
  }
}

/** Whether a statement exports something, also as CommonJS or a compiler writes that. */
function isExporting(statement: Syntax): boolean {
  return descendants(statement).some(({ type, name }) => /export/i.test(`${type} ${name}`))
}

function calleeOf(node: Syntax): unknown {
  const callee = (node.callee ?? node.tag) as Syntax | undefined
  const isIndirect = callee?.type === 'MemberExpression' && CALLING.includes(lastNameIn(callee) as string)
  return isIndirect ? callee.object : callee
}

function isComputed({ type, computed, property }: Syntax): boolean {
  return type === 'MemberExpression' && computed === true && (property as Syntax).type !== 'Literal'
}

function returnedBy({ body, expression }: Syntax): unknown[] {
  if (expression) return [body]
  return descendantsThatRan(body as Syntax, []).flatMap(({ type, argument }) =>
    type === 'ReturnStatement' ? [argument] : [],
  )
}
