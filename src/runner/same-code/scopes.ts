// Tells variables of one name apart, by the scopes that declare them.
import { childrenOf, isFunction, isSyntax, type Syntax } from './syntax.js'

interface Scope {
  /** By name, a key that no other scope's variable has. */
  keys: Map<string, string>
  outer?: Scope
  /** Whether `var` declares its variables here. */
  hoists: boolean
}

const BLOCKS = /^(BlockStatement|For(In|Of)?Statement|SwitchStatement|CatchClause|StaticBlock)$/

/**
 * A key for each identifier that stands for a variable of an inner scope. Any other goes by its name, as a property
 * does: other modules may know a top-level variable by it. `id` keeps the keys of different scripts apart.
 */
export function scopedKeys(tree: Syntax, id: string): Map<Syntax, string> {
  const uses: [Syntax, Scope | undefined][] = []
  const open: [Syntax, Scope | undefined][] = [[tree, undefined]]
  let count = 0
  const declare = (pattern: unknown, scope: Scope | undefined): void => {
    for (const { name } of boundBy(pattern)) scope?.keys.set(name as string, `${name} ${id} ${count++}`)
  }
  for (const [node, outer] of open) {
    if (node.type === 'Identifier') uses.push([node, outer])
    if (node.type === 'FunctionDeclaration') declare(node.id, hoisting(outer))
    if (node.type === 'ClassDeclaration') declare(node.id, outer)
    for (const { id: pattern } of node.type === 'VariableDeclaration' ? (node.declarations as Syntax[]) : [])
      declare(pattern, node.kind === 'var' ? hoisting(outer) : outer)
    const opens = isFunction(node) || BLOCKS.test(node.type)
    const scope = opens ? { keys: new Map(), outer, hoists: isFunction(node) } : outer
    for (const parameter of opens ? ((node.params as unknown[] | undefined) ?? [node.param]) : [])
      declare(parameter, scope)
    const label = node.computed ? undefined : (node.property ?? node.key)
    for (const child of childrenOf(node))
      if (child !== label || child === node.value) open.push([child, child === node.id ? outer : scope])
  }
  const keys = new Map<Syntax, string>()
  for (const [node, inner] of uses) {
    let scope = inner
    while (scope !== undefined && !scope.keys.has(node.name as string)) scope = scope.outer
    if (scope !== undefined) keys.set(node, scope.keys.get(node.name as string) as string)
  }
  return keys
}

/** The identifiers and members that a pattern assigns to. */
export function boundBy(pattern: unknown): Syntax[] {
  if (!isSyntax(pattern)) return []
  if (pattern.type === 'Identifier' || pattern.type === 'MemberExpression') return [pattern]
  const parts = pattern.properties ?? pattern.elements ?? [pattern.left ?? pattern.argument ?? pattern.value]
  return (parts as unknown[]).flatMap(boundBy)
}

function hoisting(scope: Scope | undefined): Scope | undefined {
  return scope === undefined || scope.hoists ? scope : hoisting(scope.outer)
}
