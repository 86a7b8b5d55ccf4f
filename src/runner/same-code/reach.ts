// Finds the code that some functions might come to in calls that were not watched. It errs towards more.
import { loadedBy, type Namings } from './namings.js'
import { childrenOf, descendantsThatRan, isFunction, type Syntax } from './syntax.js'

/**
 * Why a node is followed. Code that `runs` leads to all that it names. The others follow a value to where it comes from,
 * to find methods and exports that are called by a computed key: a value that is `called`, one whose `result` is
 * followed, and one that is `opened`, so that any of its members may be called.
 */
type Use = 'runs' | 'called' | 'result' | 'opened'

export interface Reach {
  nodes: Set<Syntax>
  names: Set<string>
  /** Whether it calls a module's exports by a computed key, and so may come to any function. */
  isOpen: boolean
}

export function reachOf(roots: Syntax[], namings: Namings): Reach {
  const seen = { runs: new Set(), called: new Set(), result: new Set(), opened: new Set() } as Record<
    Use,
    Set<unknown>
  >
  const reach: Reach = { nodes: seen.runs as Set<Syntax>, names: new Set(), isOpen: false }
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

  function run(node: Syntax): void {
    const given = (node.arguments as Syntax[] | undefined) ?? []
    follow(
      partsOf(node).filter((child) => !namings.methods.has(child)),
      'runs',
    )
    follow([node.callee ?? node.tag, ...given.filter(isComputed)], 'called')
  }

  function trace(node: Syntax, use: Exclude<Use, 'runs'>): void {
    if (loadedBy(node) !== undefined) reach.isOpen ||= use === 'opened'
    else if (isFunction(node)) follow(use === 'result' ? returnedBy(node) : [], 'opened')
    else if (/^(ThisExpression|NewExpression|Class\w+)$/.test(node.type)) {
      if (use !== 'opened' || hasAllMethods) return
      hasAllMethods = true
      follow([...namings.methods], 'runs')
    } else if (node.type === 'CallExpression') {
      follow([node.callee], 'result')
      follow([(node.callee as Syntax).object, ...(node.arguments as Syntax[])], 'opened')
    } else if (node.type === 'MemberExpression')
      follow(node.computed ? [node.object] : [], isComputed(node) ? 'opened' : use)
    else if (!/^(Binary|Unary|Update)Expression$|^TemplateLiteral$/.test(node.type))
      follow(partsOf(node), use)
  }

  follow(roots, 'runs')
  for (const [node, use] of open) {
    followName(node, use)
    if (use === 'runs') run(node)
    else trace(node, use)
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

function isComputed({ type, computed, property }: Syntax): boolean {
  return type === 'MemberExpression' && computed === true && (property as Syntax).type !== 'Literal'
}

function returnedBy({ body, expression }: Syntax): unknown[] {
  if (expression) return [body]
  return descendantsThatRan(body as Syntax, []).flatMap(({ type, argument }) =>
    type === 'ReturnStatement' ? [argument] : [],
  )
}
