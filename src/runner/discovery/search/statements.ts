// Splits JavaScript or TypeScript into statements by its tokens, which needs no parser for either.
import jsTokens from 'js-tokens'

/** A token. Text in quotes is told from code by its `kind`. */
export interface Word {
  kind: 'name' | 'text' | 'mark'
  value: string
  startsLine: boolean
}

export interface Statement {
  words: Word[]
  /** Whether it does something when its file is loaded, beyond declaring and exporting. */
  acts: boolean
  exports: boolean
  /** The names by which other code uses it. */
  declares: string[]
}

const DECLARATION =
  /^(import|export|const|let|var|function|async function|class|abstract|type|interface|enum|declare|namespace) /
const EXPORT = /^(export |module \. exports |exports [.[] |Object \. \w+ \( (module \. )?exports )/
const WHOLE_EXPORT = /^(export default|export =|module \. exports =) /

export function wordsOf(code: string): Word[] {
  const words: Word[] = []
  let startsLine = true
  try {
    for (const { type, value } of jsTokens(code)) {
      if (type === 'LineTerminatorSequence') startsLine = true
      if (/Comment|WhiteSpace|LineTerminator/.test(type)) continue
      const kind = type === 'IdentifierName' ? 'name' : /String|Template|Regular/.test(type) ? 'text' : 'mark'
      words.push({ kind, value, startsLine })
      startsLine = false
    }
  } catch (error) {
    // A literal is too long for the tokenizer.
    if (!(error instanceof RangeError)) throw error
  }
  return words
}

/** Some code with one space after each token, and `""` for each text, for patterns to match. */
export function shapeOf(words: Word[]): string {
  return words.map(({ kind, value }) => (kind === 'text' ? '"" ' : `${value} `)).join('')
}

/** The contents of the texts in some code. */
export function textsOf(words: Word[]): string[] {
  return words.filter(({ kind }) => kind === 'text').map(({ value }) => value.replace(/^.|(\$\{|.)$/gs, ''))
}

export function namesOf(words: Word[]): string[] {
  return words.filter(({ kind }) => kind === 'name').map(({ value }) => value)
}

/** The words from `start` to the end of their statement or brackets, or to the mark `until` at their own depth. */
export function extentAt(words: Word[], start: number, until = ';'): Word[] {
  let depth = 0
  let end = start
  for (; end < words.length; end++) {
    const word = words[end]
    if (depth === 0 && (word.value === ';' || word.value === until)) break
    if (depth === 0 && until === ';' && end > start && startsStatement(word, words[end - 1])) break
    depth += depthChange(word)
    if (depth < 0) break
  }
  return words.slice(start, end)
}

export function statementsOf(words: Word[]): Statement[] {
  const statements: Statement[] = []
  for (let at = 0; at < words.length; ) {
    const own = extentAt(words, at)
    if (own.length > 0) statements.push(...(membersOf(own) ?? [statementOf(own)]))
    at += Math.max(own.length, 1)
  }
  return statements
}

/** One statement for each member of an exported list or object, since each is used by its own name. */
function membersOf(words: Word[]): Statement[] | undefined {
  const lead = /^(export |export default |export = |module \. exports = )\{ /.exec(
    shapeOf(words.slice(0, 5)),
  )?.[0]
  if (lead === undefined || words.at(-1)?.value !== '}') return undefined
  const members: Statement[] = []
  for (let at = lead.trim().split(' ').length; at < words.length; ) {
    const own = extentAt(words, at, ',')
    const [, key, alias] = /^(?:async |get )?([\w$]+) (?:as ([\w$]+))?/.exec(shapeOf(own.slice(0, 3))) ?? []
    members.push({ words: own, exports: true, acts: false, declares: [alias ?? key ?? 'default'] })
    at += own.length + 1
  }
  return members
}

function statementOf(words: Word[]): Statement {
  const shape = shapeOf(words)
  const exports = EXPORT.test(shape)
  const whole = WHOLE_EXPORT.exec(shape)?.[0]
  if (whole !== undefined) {
    const value = shape.slice(whole.length)
    const acts = /^(await )?(?!(function|async|require|Object) )[\w$]+ (\. [\w$]+ )*\(/.test(value)
    return { words, exports, acts, declares: ['default'] }
  }
  const isAssignment = /^[\w$]+ (\. [\w$]+ )*= /.test(shape)
  const declaresOnly = exports || isAssignment || DECLARATION.test(shape)
  const named = /^(?:(?:export|declare|abstract|async) )*(?:function (?:\* )?|class |enum )([\w$]+)/.exec(
    shape,
  )
  const assigned = [...shape.matchAll(/, ([\w$]+) = (?:require|function)\b/g)].map(([, name]) => name)
  const lead = namesOf(extentAt(words, 0, '=')).filter(
    (name) => !/^(import|export|exports|module|const|let|var|from|as|type)$/.test(name),
  )
  return {
    words,
    exports,
    acts: /^import ("" |\( )/.test(shape) || (!declaresOnly && shape.includes('(')),
    declares: named ? [named[1]] : declaresOnly ? [...lead, ...assigned] : [],
  }
}

function depthChange({ kind, value }: Word): number {
  if (kind === 'text') return Number(/^`.*\$\{$/s.test(value)) - Number(/^\}.*`$/s.test(value))
  return Number(/^[([{]$/.test(value)) - Number(/^[)\]}]$/.test(value))
}

/** Whether a line break before `word` ends a statement that has no semicolon. */
function startsStatement(word: Word, previous: Word): boolean {
  const canEnd = previous.kind !== 'mark' || /^([)\]}]|\+\+|--|\.?\d.*)$/.test(previous.value)
  const canStart =
    word.kind === 'name' ? !/^(else|catch|finally|from)$/.test(word.value) : /^[(!]$/.test(word.value)
  return word.startsLine && canEnd && canStart
}
