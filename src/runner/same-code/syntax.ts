import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseScript } from '../parse-script.js'

/** A node of an ESTree syntax tree. */
export interface Syntax {
  type: string
  start: number
  end: number
  [field: string]: unknown
}

/** The scripts that watchers have stored, each parsed once at most. */
export class ParsedScripts {
  private readonly trees: Map<string, Syntax | undefined> = new Map()
  readonly folder: string

  constructor(folder: string) {
    this.folder = folder
  }

  /** Nothing where the text was not stored, or has syntax that the parser does not know. */
  treeOf(hash: string): Syntax | undefined {
    if (!this.trees.has(hash)) this.trees.set(hash, this.parse(hash))
    return this.trees.get(hash)
  }

  private parse(hash: string): Syntax | undefined {
    try {
      const text = readFileSync(join(this.folder, hash), 'utf8')
      return parseScript(text, false).program as unknown as Syntax
    } catch {
      return undefined
    }
  }
}

export function isSyntax(value: unknown): value is Syntax {
  return typeof (value as Syntax | null | undefined)?.type === 'string'
}

export function isFunction({ type }: Syntax): boolean {
  return type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
}

export function childrenOf(node: Syntax): Syntax[] {
  const children: Syntax[] = []
  for (const value of Object.values(node)) {
    if (isSyntax(value)) children.push(value)
    else if (Array.isArray(value)) for (const item of value) if (isSyntax(item)) children.push(item)
  }
  return children
}

/** With the node itself. */
export function descendants(node: Syntax): Syntax[] {
  const all = [node]
  for (const each of all) for (const child of childrenOf(each)) all.push(child)
  return all
}

/** Without the functions that never ran. `ran` has the ends of the others. */
export function descendantsThatRan(tree: Syntax, ran: number[]): Syntax[] {
  const ends = new Set(ran)
  const all = [tree]
  for (const each of all)
    for (const child of childrenOf(each)) if (!isFunction(child) || ends.has(child.end)) all.push(child)
  return all
}

/** The last name in `a`, `a.b`, `#a` or `'a'`. */
export function lastNameIn(node: unknown): string | undefined {
  if (!isSyntax(node)) return undefined
  const name = node.type === 'MemberExpression' ? lastNameIn(node.property) : (node.name ?? node.value)
  return typeof name === 'string' ? name : undefined
}
