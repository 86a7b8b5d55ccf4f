// Tells by their content whether one file of code was made from another. Compilers, bundlers and minifiers rewrite
// syntax and local names, but keep literals, the names of properties, and what a package exports.
import { tokensOf } from '../../runtime/imports.js'

/** An output has at least this share of its source's marks. Types and dead code take the rest with them. */
const KEPT = 0.6

/** Without a name that they share, fewer marks than this may match by chance. */
const FEWEST_MARKS = 4

export class Code {
  /** Its tokens, without comments and layout. */
  readonly text: string
  /** Its literals and the properties that it reads. */
  readonly marks: Set<string> = new Set()
  /** Those, and all other names in it. */
  readonly words: Set<string> = new Set()
  readonly exported: string[]
  /** The names that it gives a value, and does not only use. */
  readonly defined: Set<string>

  constructor(source: string) {
    const tokens = tokensOf(source)
    this.text = ` ${tokens.map(({ value }) => value).join(' ')} `
    this.exported = exportsOf(this.text)
    this.defined = new Set(this.exported)
    for (const [i, { type, value }] of tokens.entries()) {
      const before = tokens[i - (tokens[i - 1]?.value === '(' ? 2 : 1)]?.value ?? ''
      const isText = type === 'StringLiteral' || type === 'NoSubstitutionTemplate'
      const word = isText ? value.slice(1, -1) : type === 'NumericLiteral' ? numberOf(value) : value
      const isMark = isText
        ? !/^(from|import|require)$/.test(before) && word !== 'use strict'
        : /Numeric|RegularExpression/.test(type) || (tokens[i - 1]?.value.endsWith('.') && word !== 'exports')
      if (isMark) this.marks.add(word)
      if (type !== 'Punctuator') this.words.add(word)
      if (/^(function|class)$/.test(before) || /^[=:]$/.test(tokens[i + 1]?.value ?? ''))
        this.defined.add(word)
    }
  }

  /** Whether `output` holds this code. `names` gives what it, and the files that import it, export. Where it `isLikely` for other reasons, one mark will do. */
  isIn(output: Code, names: () => string[], isLikely: () => boolean): boolean {
    if (this.words.size > 0 && output.text.includes(this.text)) return true
    const kept = [...this.marks].filter((mark) => output.words.has(mark))
    if (kept.length < KEPT * this.marks.size) return false
    const exported = kept.length === 0 ? this.exported : names()
    return exported.length > 0
      ? exported.some((name) => output.defined.has(name))
      : kept.length >= FEWEST_MARKS || (kept.length > 0 && isLikely())
  }
}

/** A minifier writes 4000 as 4e3. */
function numberOf(literal: string): string {
  return String(Number(literal.replace(/_|n$/g, '')))
}

/** `code` has a space between its tokens. */
function exportsOf(code: string): string[] {
  const single =
    /\bexport\s+(?:async\s+)?(?:function|class|const|let|var|enum)[\s*]+([\w$]+)|\bexports \. ([\w$]+)\s*=/g
  const lists = [...code.matchAll(/\b(?:export|module \. exports =)\s*\{([^{}]*)\}/g)].flatMap(([, list]) =>
    list.split(',').flatMap((item) => /^\s*(?:[\w$]+\s+as\s+)?([\w$]+)/.exec(item)?.[1] ?? []),
  )
  const names = [...[...code.matchAll(single)].map((match) => match[1] ?? match[2]), ...lists]
  return names.filter((name) => name !== 'default' && name !== 'type')
}
