import { InputError } from '../../runtime/input-error.js'
import { Column, type Marks } from './column.js'
import { LONGEST_LINE, readLines } from './lines.js'
import { type InputTable, TextRow } from './table.js'

const DEEPEST = 1000

const [TAB, SPACE, QUOTE, PLUS, COMMA, MINUS, POINT, ZERO, NINE, COLON] = codesOf('\t "+,-.09:')
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, LOWER_E, OPEN_OBJECT, CLOSE_OBJECT] = codesOf('[\\]e{}')
const NULL = codesOf('null')
/** The last three are not JSON, but Python writes them. */
const WORDS = [NULL, ...['false', 'true', 'NaN', 'Infinity', '-Infinity'].map(codesOf)]

function codesOf(text: string): number[] {
  return text.split('').map((character) => character.charCodeAt(0))
}

/** One object a line. Nested objects and arrays give dotted paths. */
export function openJsonLines(file: string, encoding: string | undefined, marks: Marks): InputTable {
  const columns = new Map<string, Column>()
  const columnOf = (path: string): Column => {
    if (!columns.has(path)) columns.set(path, new Column(path, 'json', marks))
    return columns.get(path) as Column
  }
  function read(visit: (row: TextRow) => void): void {
    const scanner = new Scanner(columnOf)
    let line = 0
    for (const text of readLines(file, encoding)) {
      scanner.row.load(text)
      for (let start = 0, end = 0; start < text.length; start = end + 1) {
        end = text.indexOf('\n', start)
        if (scanner.scan(start, end, ++line)) visit(scanner.row)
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
  scan(start: number, end: number, line: number): boolean {
    const { codes } = this.row
    const at = codes[start] === OPEN_OBJECT ? start : end - this.row.slice(start, end).trimStart().length
    if (at === end) return false
    this.row.start(line)
    this.newPathLength = 0
    if (codes[at] !== OPEN_OBJECT) throw this.malformed()
    const after = this.object(codes, at, this.root, 1)
    if (after < end && this.row.slice(after, end).trim() !== '') throw this.malformed()
    if (this.replaced.size > 0) {
      this.row.remove(this.replaced)
      this.replaced.clear()
    }
    return true
  }

  private object(codes: Uint16Array, start: number, parent: Key, depth: number): number {
    const { row } = this
    let at = skipSpace(codes, start + 1)
    if (codes[at] === CLOSE_OBJECT) return at + 1
    for (let previous: Key | undefined; ; at = skipSpace(codes, at + 1)) {
      let key: Key | undefined = previous === undefined ? parent.first : previous.next
      if (key !== undefined && row.spells(at, key.spelled)) {
        at += key.spelled.length
      } else {
        const end = this.endOfString(codes, at)
        const spelled = this.row.slice(at, end)
        key = this.child(parent, spelled.includes('\\') ? this.unescape(spelled) : spelled.slice(1, -1))
        if (previous === undefined) parent.first = key
        else previous.next = key
        at = end
      }
      at = skipSpace(codes, at)
      if (codes[at] !== COLON) throw this.malformed()
      if (key.line === row.line) for (let i = key.from; i < key.to; i++) this.replaced.add(i)
      key.line = row.line
      key.from = row.count
      at = skipSpace(codes, this.value(codes, skipSpace(codes, at + 1), key, depth))
      key.to = row.count
      const code = codes[at]
      if (code === CLOSE_OBJECT) return at + 1
      if (code !== COMMA) throw this.malformed()
      previous = key
    }
  }

  private array(codes: Uint16Array, start: number, parent: Key, depth: number): number {
    let at = skipSpace(codes, start + 1)
    if (codes[at] === CLOSE_ARRAY) return at + 1
    for (let index = 0; ; index++, at = skipSpace(codes, at + 1)) {
      at = skipSpace(codes, this.value(codes, at, this.child(parent, index), depth))
      if (codes[at] === CLOSE_ARRAY) return at + 1
      if (codes[at] !== COMMA) throw this.malformed()
    }
  }

  private value(codes: Uint16Array, start: number, key: Key, depth: number): number {
    const code = codes[start]
    if (code === OPEN_OBJECT || code === OPEN_ARRAY) {
      if (depth === DEEPEST)
        throw new InputError(
          `line ${this.row.line} nests deeper than the limit of ${DEEPEST} levels; flatten it`,
        )
      return code === OPEN_OBJECT
        ? this.object(codes, start, key, depth + 1)
        : this.array(codes, start, key, depth + 1)
    }
    key.column ??= this.columnOf(key.path as string)
    if (code === QUOTE) return this.string(codes, start, key.column)
    let end = code === MINUS ? start + 1 : start
    let next = codes[end]
    if (next >= ZERO && next <= NINE) {
      do next = codes[++end]
      while (
        (next >= ZERO && next <= NINE) ||
        next === POINT ||
        (next | 0x20) === LOWER_E ||
        next === MINUS ||
        next === PLUS
      )
    } else {
      const word = wordAt(this.row, start)
      if (word === undefined) throw this.malformed()
      end = start + word.length
      if (word === NULL) return end
    }
    this.row.add(key.column, start, end, false)
    return end
  }

  private string(codes: Uint16Array, start: number, column: Column): number {
    let at = start + 1
    let code = codes[at]
    while (code !== QUOTE && code !== BACKSLASH && code >= SPACE) code = codes[++at]
    if (code === QUOTE) {
      this.row.add(column, start + 1, at, true)
      return at + 1
    }
    const end = this.endOfString(codes, start)
    this.row.unescaped.set(this.row.count, this.unescape(this.row.slice(start, end)))
    this.row.add(column, start, start, true)
    return end
  }

  private endOfString(codes: Uint16Array, start: number): number {
    if (codes[start] !== QUOTE) throw this.malformed()
    for (let at = start + 1; codes[at] >= SPACE; at++) {
      if (codes[at] === QUOTE) return at + 1
      if (codes[at] === BACKSLASH) at++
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

  private malformed(): InputError {
    return new InputError(`line ${this.row.line} is not one whole JSON object, as each line must be`)
  }
}

function skipSpace(codes: Uint16Array, start: number): number {
  let at = start
  for (let code = codes[at]; code === SPACE || code === TAB; ) code = codes[++at]
  return at
}

function wordAt(row: TextRow, start: number): number[] | undefined {
  for (let i = 0; i < WORDS.length; i++) if (row.spells(start, WORDS[i])) return WORDS[i]
  return undefined
}
