import { InputError } from '../../ftdc/input-error.js'
import { Column } from './column.js'
import { LONGEST_LINE, readLines } from './lines.js'
import { type Table, TextRow } from './table.js'

const DEEPEST = 1000

const [TAB, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, NINE, COLON] = codesOf('\t "+,-.09:')
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, LOWER_E, OPEN_OBJECT, CLOSE_OBJECT] = codesOf('[\\]e{}')
/** The last three are not JSON, but Python writes them. */
const WORDS = ['false', 'true', 'null', 'NaN', 'Infinity', '-Infinity']

function codesOf(text: string): number[] {
  return text.split('').map((character) => character.charCodeAt(0))
}

/** One object a line. Nested objects and arrays give dotted paths. */
export function openJsonLines(file: string, encoding: string | undefined, textColumns: string[]): Table {
  const columns = new Map<string, Column>()
  const columnOf = (path: string): Column => {
    if (!columns.has(path)) columns.set(path, new Column(path, 'json', textColumns.includes(path)))
    return columns.get(path) as Column
  }
  function read(visit: (row: TextRow) => void): void {
    const scanner = new Scanner(columnOf)
    let line = 0
    for (const text of readLines(file, encoding)) {
      for (let start = 0, end = 0; start < text.length; start = end + 1) {
        end = text.indexOf('\n', start)
        if (scanner.scan(text, start, end, ++line)) visit(scanner.row)
      }
    }
  }
  return { columns, read, pointed: true }
}

/** A key or an index, at its place in the documents. */
class Key {
  readonly path: string | undefined
  /** With its quotes. */
  readonly spelled: number[]
  children: Map<string | number, Key> | undefined = undefined
  column: Column | undefined = undefined
  /** Its first child and the key after it, when last seen. Lines mostly repeat them, which saves a look-up. */
  first: Key | undefined = undefined
  next: Key | undefined = undefined
  /** The last line that had it, and the cells that it gave there. */
  line = 0
  from = 0
  to = 0

  constructor(path: string | undefined, spelled: string) {
    this.path = path
    this.spelled = codesOf(spelled)
  }
}

/**
 * Finds the cells of a line. `JSON.parse` cannot serve: it rounds integers past 2^53, reads 1.0 as 1, and moves
 * keys such as "50" to the front. Each method takes the position of a value, and returns the one after it.
 */
class Scanner {
  readonly row: TextRow = new TextRow()
  private readonly columnOf: (path: string) => Column
  private readonly root: Key = new Key(undefined, '')
  /** The cells of keys that the line has again. As in `JSON.parse`, the last one counts. */
  private readonly replaced: Set<number> = new Set()
  private newPathLength = 0

  constructor(columnOf: (path: string) => Column) {
    this.columnOf = columnOf
  }

  /** Fills `row` from the line up to the line feed at `end`. It returns false for a blank one. */
  scan(text: string, start: number, end: number, line: number): boolean {
    const at =
      text.charCodeAt(start) === OPEN_OBJECT ? start : end - text.slice(start, end).trimStart().length
    if (at === end) return false
    this.row.start(line)
    this.newPathLength = 0
    if (text.charCodeAt(at) !== OPEN_OBJECT) throw this.malformed()
    const after = this.object(text, at, this.root, 1)
    if (after < end && text.slice(after, end).trim() !== '') throw this.malformed()
    if (this.replaced.size > 0) this.dropReplaced()
    return true
  }

  private object(text: string, start: number, parent: Key, depth: number): number {
    const { row } = this
    let at = skipSpace(text, start + 1)
    if (text.charCodeAt(at) === CLOSE_OBJECT) return at + 1
    for (let previous: Key | undefined; ; at = skipSpace(text, at + 1)) {
      let key: Key | undefined = previous === undefined ? parent.first : previous.next
      if (key !== undefined && spells(text, at, key.spelled)) {
        at += key.spelled.length
      } else {
        const end = this.endOfString(text, at)
        const spelled = text.slice(at, end)
        key = this.child(parent, spelled.includes('\\') ? this.unescape(spelled) : spelled.slice(1, -1))
        if (previous === undefined) parent.first = key
        else previous.next = key
        at = end
      }
      at = skipSpace(text, at)
      if (text.charCodeAt(at) !== COLON) throw this.malformed()
      if (key.line === row.line) for (let i = key.from; i < key.to; i++) this.replaced.add(i)
      key.line = row.line
      key.from = row.count
      at = skipSpace(text, this.value(text, skipSpace(text, at + 1), key, depth))
      key.to = row.count
      const code = text.charCodeAt(at)
      if (code === CLOSE_OBJECT) return at + 1
      if (code !== COMMA) throw this.malformed()
      previous = key
    }
  }

  private array(text: string, start: number, parent: Key, depth: number): number {
    let at = skipSpace(text, start + 1)
    if (text.charCodeAt(at) === CLOSE_ARRAY) return at + 1
    for (let index = 0; ; index++, at = skipSpace(text, at + 1)) {
      at = skipSpace(text, this.value(text, at, this.child(parent, index), depth))
      if (text.charCodeAt(at) === CLOSE_ARRAY) return at + 1
      if (text.charCodeAt(at) !== COMMA) throw this.malformed()
    }
  }

  private value(text: string, start: number, key: Key, depth: number): number {
    const code = text.charCodeAt(start)
    if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
      if (depth === DEEPEST)
        throw new InputError(
          `line ${this.row.line} nests deeper than the limit of ${DEEPEST} levels; flatten it`,
        )
      return code === OPEN_OBJECT
        ? this.object(text, start, key, depth + 1)
        : this.array(text, start, key, depth + 1)
    }
    key.column ??= this.columnOf(key.path as string)
    if (code === QUOTE) return this.string(text, start, key.column)
    let end = code === MINUS ? start + 1 : start
    let next = text.charCodeAt(end)
    if (next >= ZERO && next <= NINE) {
      do next = text.charCodeAt(++end)
      while (
        (next >= ZERO && next <= NINE) ||
        next === POINT ||
        (next | 0x20) === LOWER_E ||
        next === MINUS ||
        next === PLUS
      )
    } else {
      const word = wordAt(text, start)
      if (word === undefined) throw this.malformed()
      end = start + word.length
      if (word === 'null') return end
    }
    this.row.add(key.column, text, start, end, false)
    return end
  }

  private string(text: string, start: number, column: Column): number {
    let at = start + 1
    let code = text.charCodeAt(at)
    while (code !== QUOTE && code !== BACKSLASH && code >= SPACE) code = text.charCodeAt(++at)
    if (code === QUOTE) {
      this.row.add(column, text, start + 1, at, true)
      return at + 1
    }
    const end = this.endOfString(text, start)
    const value = this.unescape(text.slice(start, end))
    this.row.add(column, value, 0, value.length, true)
    return end
  }

  private endOfString(text: string, start: number): number {
    if (text.charCodeAt(start) !== QUOTE) throw this.malformed()
    for (let at = start + 1; text.charCodeAt(at) >= SPACE; at++) {
      if (text.charCodeAt(at) === QUOTE) return at + 1
      if (text.charCodeAt(at) === BACKSLASH) at++
    }
    throw this.malformed()
  }

  private unescape(spelled: string): string {
    try {
      return JSON.parse(spelled)
    } catch {
      throw this.malformed()
    }
  }

  private child(parent: Key, name: string | number): Key {
    parent.children ??= new Map()
    const known = parent.children.get(name)
    if (known !== undefined) return known
    const path = parent.path === undefined ? String(name) : `${parent.path}.${name}`
    this.newPathLength += path.length
    if (this.newPathLength > LONGEST_LINE) {
      throw new InputError(
        `the paths of line ${this.row.line} pass the limit of ${LONGEST_LINE} characters in all; shorten its keys`,
      )
    }
    const key = new Key(path, typeof name === 'string' ? JSON.stringify(name) : '')
    parent.children.set(name, key)
    return key
  }

  private dropReplaced(): void {
    const { row, replaced } = this
    const { count, columns, texts, starts, ends, quoted } = row
    row.count = 0
    for (let i = 0; i < count; i++)
      if (!replaced.has(i)) row.add(columns[i], texts[i], starts[i], ends[i], quoted[i])
    replaced.clear()
  }

  private malformed(): InputError {
    return new InputError(`line ${this.row.line} is not one whole JSON object, as each line must be`)
  }
}

function skipSpace(text: string, start: number): number {
  let at = start
  for (let code = text.charCodeAt(at); code === SPACE || code === TAB; ) code = text.charCodeAt(++at)
  return at
}

function spells(text: string, start: number, codes: number[]): boolean {
  for (let i = 0; i < codes.length; i++) if (text.charCodeAt(start + i) !== codes[i]) return false
  return true
}

function wordAt(text: string, start: number): string | undefined {
  for (const word of WORDS) if (text.startsWith(word, start)) return word
  return undefined
}
