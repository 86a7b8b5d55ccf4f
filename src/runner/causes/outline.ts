// The functions in a script's text.
import { type AnyNode, type Options, parse, type Token, tokTypes } from 'acorn'
import { ANONYMOUS } from '../../analysis/causes/frames.js'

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

/** Vite numbers a module's imports, so one more of them would change every function. */
const NUMBERED_IMPORT = /^__vi(?:te_ssr)?_import_\d+__$/

const LONGEST_MINIFIED = 3

/**
 * The script itself, and then its functions and classes as they begin. It throws where the text is no JavaScript.
 * In a `minified` one that has no source map, short names mean nothing, and are left out.
 */
export function outline(code: string, originalName: OriginalName, minified: boolean): Outlined[] {
  const { program, tokens } = parseEither(code)
  const textOf = ({ start, end }: { start: number; end: number }): string => code.slice(start, end)
  const nameOf = (node: AnyNode | null | undefined): string | undefined => {
    if (node?.type === 'MemberExpression') return nameOf(node.property)
    if (node?.type === 'Literal') return String(node.value)
    if (node?.type === 'PrivateIdentifier') return originalName(node.start) ?? textOf(node)
    return node?.type === 'Identifier' ? (originalName(node.start) ?? node.name) : undefined
  }
  const found: Outlined[] = [
    {
      name: '(top level)',
      path: '(top level)',
      start: 0,
      bodyStart: 0,
      end: Infinity,
      within: 0,
      tokens: [],
    },
  ]
  const ownNames = new Set<number>()
  const visit = (node: AnyNode, parent: AnyNode | undefined, outer: string): void => {
    let path = outer
    const label = labelOf(node, parent)
    if (/^(Arrow)?Function|^Class[DE]/.test(node.type)) {
      const id = 'id' in node ? (node.id as AnyNode | null) : null
      const isMethod = label !== undefined && (parent?.type === 'MethodDefinition' || isShorthand(parent))
      const given = nameOf(label ?? id) ?? nameOf(id)
      const name = given === 'constructor' && isMethod ? (outer.split('/').at(-1) as string) : given
      const owner = label?.type === 'MemberExpression' ? textOf(label.object) : ''
      if (given !== undefined && !(minified && given.length <= LONGEST_MINIFIED))
        path = `${outer}/${owner.length > LONGEST_MINIFIED ? `${owner}/` : ''}${given}`
      for (const own of [id, isMethod ? label : null]) if (own) ownNames.add(own.start)
      const start = isMethod ? (parent as AnyNode).start : node.start
      const shown = name?.replace('__vite_ssr_export_default__', 'default') || ANONYMOUS
      found.push({
        name: shown,
        path: path === outer ? `${outer}/` : path,
        start,
        bodyStart: (node as { body: AnyNode }).body.start,
        end: node.end,
        within: 0,
        tokens: [],
      })
    } else if (node.type === 'ObjectExpression' && !minified) path = `${outer}/${nameOf(label) ?? ''}`
    for (const value of Object.values(node))
      for (const child of Array.isArray(value) ? value : [value])
        if (typeof child?.type === 'string') visit(child, node, path)
  }
  visit(program, undefined, '')
  found.sort((a, b) => a.start - b.start || b.end - a.end)

  const open = [0]
  let next = 1
  for (const [i, token] of tokens.entries()) {
    while (found[open[open.length - 1]].end <= token.start) open.pop()
    for (; found[next]?.start <= token.start; open.push(next++)) found[next].within = open[open.length - 1]
    if (token.type === tokTypes.semi || ownNames.has(token.start)) continue
    let text = textOf(token)
    if (token.type === tokTypes.string) text = `"${text.slice(1, -1)}"`
    else if (token.type === tokTypes.name) {
      const isVariable = tokens[i - 1]?.type !== tokTypes.dot
      if (NUMBERED_IMPORT.test(text) || (minified && isVariable && text.length <= LONGEST_MINIFIED))
        text = '_'
      else text = originalName(token.start) ?? text
    }
    found[open[open.length - 1]].tokens.push(text)
  }
  return found
}

/** The innermost function at an offset. V8 puts the script itself at 0. */
export function functionAt<Item extends Pick<Outlined, 'start' | 'end'>>(all: Item[], offset: number): Item {
  return (offset > 0 && all.findLast(({ start, end }) => start <= offset && offset < end)) || all[0]
}

function parseEither(code: string): { program: AnyNode; tokens: Token[] } {
  const parseAs = (sourceType: Options['sourceType']): ReturnType<typeof parseEither> => {
    const tokens: Token[] = []
    const options = { sourceType, onToken: tokens, allowReturnOutsideFunction: true }
    return { program: parse(code, { ecmaVersion: 'latest', ...options }), tokens }
  }
  try {
    return parseAs('module')
  } catch {
    return parseAs('script')
  }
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
