// What the JSON formats share: finding their documents in a file, and reading fields.
import { type Document, isDocument } from '../ftdc/documents.js'
import { messageOf } from '../runtime/errors.js'
import { emptyReading, excerpt, type ForeignFormat, type Reading } from './figures.js'

/** Adds the figures of one document to a reading. It adds nothing for another tool's. */
export type JsonFormat = (root: Document, reading: Reading) => void

/** Reads a file that is one JSON object, or has some among other lines, as a tool's stdout does. */
export function jsonReader(formats: JsonFormat[]): ForeignFormat {
  return (text) => {
    const reading = emptyReading()
    for (const root of documentsIn(text, reading))
      for (const format of formats) orSkip(reading, () => format(root, reading))
    return reading
  }
}

/** Reads a part, so that a fault in it costs no other. */
export function orSkip(reading: Reading, read: () => void): void {
  try {
    read()
  } catch (error) {
    reading.skipped.push(messageOf(error))
  }
}

function documentsIn(text: string, { skipped, warnings }: Reading): Document[] {
  const parse = (json: string): Document[] => {
    try {
      return [JSON.parse(json) as Document]
    } catch (error) {
      skipped.push(`is not valid JSON (for JSON lines, use "perfrec import"): ${messageOf(error)}`)
      return []
    }
  }
  const whole = text.trimStart().startsWith('{') ? parse(text) : []
  if (whole.length > 0) return whole
  const start = /\{\s*"(results|files|numTotalTestSuites|testResults)"\s*:/g
  const parts: string[] = []
  let [outside, end] = ['', 0]
  for (let found = start.exec(text); found !== null; found = start.exec(text)) {
    outside += text.slice(end, found.index)
    end = start.lastIndex = endOfObject(text, found.index)
    parts.push(text.slice(found.index, end))
  }
  if (parts.length === 0) return []
  skipped.length = 0
  outside = excerpt(outside + text.slice(end))
  if (outside !== '') warnings.push(`the text outside its JSON was passed over: ${outside}`)
  return parts.flatMap(parse)
}

function endOfObject(text: string, start: number): number {
  let [depth, quoted] = [0, false]
  for (let at = start; at < text.length; at++) {
    const character = text[at]
    if (character === '\\') at++
    else if (character === '"') quoted = !quoted
    else if (!quoted && character === '{') depth++
    else if (!quoted && character === '}' && --depth === 0) return at + 1
  }
  return text.length
}

export function toJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`
}

/** A field, in whatever letter case. */
export function field(object: unknown, key: string): unknown {
  if (!isDocument(object)) return undefined
  if (Object.hasOwn(object, key)) return object[key]
  return Object.entries(object).find(([other]) => other.trim().toLowerCase() === key.toLowerCase())?.[1]
}

export function list(object: Document, key: string): Document[] {
  const items = field(object, key)
  if (Array.isArray(items) && items.every(isDocument)) return items
  throw new Error(`"${key}" is not a list of objects`)
}

export function nameField(object: Document, key: string): string {
  const name = field(object, key)
  if (typeof name === 'string') return name
  throw new Error(`a result has no "${key}"`)
}

export function amount(value: unknown, what: string): number {
  const number = typeof value === 'string' && /^\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value) ? Number(value) : value
  if (typeof number === 'number' && number >= 0 && number < 2 ** 53) return number
  const shown =
    value && typeof value === 'object' ? 'a list or an object' : excerpt(JSON.stringify(value) ?? 'missing')
  throw new Error(`${what} is ${shown}, not a number of 0 or more`)
}
