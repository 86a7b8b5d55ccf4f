// The functions in a script's text.
import { type AnyNode, type Token, tokTypes } from 'acorn'
import { ANONYMOUS, TOP_LEVEL } from '../../analysis/causes/frames.js'
import { parseScript } from '../parse-script.js'

export interface Outlined {
  name: string
  /** The names of the functions, classes and objects that it is in, and its own. */
  path: string
  start: number
  bodyStart: number
  end: number
  /** The number of the function that it is written in. */
  within: number
  /** Its text without its name, comments, layout and inner functions. */
  tokens: string[]
}

/** The name that the source has for the identifier at an offset. */
export type OriginalName = (offset: number) => string | undefined

interface ScriptText {
  code: string
  originalName: OriginalName
  minified: boolean
}

/** Vite numbers a module's imports, so one more of them would change every function. */
const NUMBERED_IMPORT = /^__vi(?:te_ssr)?_import_\d+__$/

const LONGEST_MINIFIED = 3

/**
 * The script itself, and then its functions and classes as they begin. It throws where the text is no JavaScript.
 * In a `minified` one that has no source map, short names mean nothing, and are left out.
 */
export function outline(code: string, originalName: OriginalName, minified: boolean): Outlined[] {
  const { program, tokens } = parseScript(code, true)
  const source = { code, originalName, minified }
  const { found, ownNames } = findFunctions(program, source)
  const open = [0]
  let next = 1
  for (const [i, token] of tokens.entries()) {
    while (found[open[open.length - 1]].end <= token.start) open.pop()
    for (; found[next]?.start <= token.start; open.push(next++)) found[next].within = open[open.length - 1]
    if (token.type === tokTypes.semi || ownNames.has(token.start)) continue
    found[open[open.length - 1]].tokens.push(comparableText(token, tokens[i - 1], source))
  }
  return found
}

/** They are in order, and have no `within` or `tokens` yet. `ownNames` has the offsets of their names. */
function findFunctions(program: AnyNode, source: ScriptText): { found: Outlined[]; ownNames: Set<number> } {
  const found: Outlined[] = [
    { name: TOP_LEVEL, path: TOP_LEVEL, start: 0, bodyStart: 0, end: Infinity, within: 0, tokens: [] },
  ]
  const ownNames = new Set<number>()
  const addFunction = (node: AnyNode, parent: AnyNode | undefined, outer: string): string => {
    const label = labelOf(node, parent)
    const id = 'id' in node ? (node.id as AnyNode | null) : null
    const isMethod = label !== undefined && (parent?.type === 'MethodDefinition' || isShorthand(parent))
    const given = nameOf(label ?? id, source) ?? nameOf(id, source)
    const name = given === 'constructor' && isMethod ? outer.split('/').at(-1) : given
    const path = pathOf(outer, label, given, source)
    for (const own of [id, isMethod ? label : null]) if (own) ownNames.add(own.start)
    found.push({
      name: name?.replace('__vite_ssr_export_default__', 'default') || ANONYMOUS,
      path: path === outer ? `${outer}/` : path,
      start: isMethod ? (parent as AnyNode).start : node.start,
      bodyStart: (node as { body: AnyNode }).body.start,
      end: node.end,
      within: 0,
      tokens: [],
    })
    return path
  }
  const visit = (node: AnyNode, parent: AnyNode | undefined, outer: string): void => {
    let path = outer
    if (/^(Arrow)?Function|^Class[DE]/.test(node.type)) path = addFunction(node, parent, outer)
    else if (node.type === 'ObjectExpression' && !source.minified)
      path = `${outer}/${nameOf(labelOf(node, parent), source) ?? ''}`
    for (const value of Object.values(node))
      for (const child of Array.isArray(value) ? value : [value])
        if (typeof child?.type === 'string') visit(child, node, path)
  }
  visit(program, undefined, '')
  return { found: found.sort((a, b) => a.start - b.start || b.end - a.end), ownNames }
}

/** A function without a meaningful name adds nothing to the path. */
function pathOf(
  outer: string,
  label: AnyNode | undefined,
  name: string | undefined,
  source: ScriptText,
): string {
  if (name === undefined || (source.minified && name.length <= LONGEST_MINIFIED)) return outer
  const owner = label?.type === 'MemberExpression' ? textOf(label.object, source) : ''
  return `${outer}/${owner.length > LONGEST_MINIFIED ? `${owner}/` : ''}${name}`
}

function nameOf(node: AnyNode | null | undefined, source: ScriptText): string | undefined {
  if (node?.type === 'MemberExpression') return nameOf(node.property, source)
  if (node?.type === 'Literal') return String(node.value)
  if (node?.type === 'PrivateIdentifier') return source.originalName(node.start) ?? textOf(node, source)
  return node?.type === 'Identifier' ? (source.originalName(node.start) ?? node.name) : undefined
}

/** A token's text, without what a formatter, a bundler or a minifier changes. */
function comparableText(token: Token, previous: Token | undefined, source: ScriptText): string {
  const text = textOf(token, source)
  if (token.type === tokTypes.string) return `"${text.slice(1, -1)}"`
  if (token.type !== tokTypes.name) return text
  const isMinified = source.minified && previous?.type !== tokTypes.dot && text.length <= LONGEST_MINIFIED
  return isMinified || NUMBERED_IMPORT.test(text) ? '_' : (source.originalName(token.start) ?? text)
}

function textOf({ start, end }: { start: number; end: number }, { code }: ScriptText): string {
  return code.slice(start, end)
}

/** The innermost function at an offset. V8 puts the script itself at 0. */
export function functionAt<Item extends Pick<Outlined, 'start' | 'end'>>(all: Item[], offset: number): Item {
  return (offset > 0 && all.findLast(({ start, end }) => start <= offset && offset < end)) || all[0]
}

/** The variable or property that a value is given to. */
function labelOf(node: AnyNode, parent: AnyNode | undefined): AnyNode | undefined {
  switch (parent?.type) {
    case 'VariableDeclarator':
      return parent.id
    case 'AssignmentExpression':
    case 'AssignmentPattern':
      return parent.right === node ? parent.left : undefined
    case 'Property':
    case 'MethodDefinition':
    case 'PropertyDefinition':
      return parent.value === node ? parent.key : undefined
    default:
      return undefined
  }
}

function isShorthand(node: AnyNode | undefined): boolean {
  return node?.type === 'Property' && (node.method || node.kind !== 'init')
}
