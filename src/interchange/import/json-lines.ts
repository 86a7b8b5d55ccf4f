import { InputError } from '../../ftdc/input-error.js'
import { readText, type Table, type TextRow } from './table.js'

const TOKEN = /"(?:[^"\\]|\\.)*"|-?(?:\d[\d.eE+-]*|Infinity)|NaN/g

/** One object a line. Nested objects and arrays give dotted paths. */
export function openJsonLines(file: string, encoding: string | undefined): Table {
  async function* lines(): AsyncGenerator<string> {
    let rest = ''
    for await (const text of readText(file, encoding)) {
      const parts = text.split('\n')
      parts[0] = rest + parts[0]
      rest = parts.pop() as string
      yield* parts
    }
    yield rest
  }

  async function* rows(): AsyncGenerator<TextRow> {
    let line = 0
    for await (const text of lines()) {
      line++
      if (text.trim() === '') continue
      const cells = flatten(text.trim())
      if (cells === undefined)
        throw new InputError(`${file}: line ${line} is not one whole JSON object, as each line must be`)
      yield { line, cells }
    }
  }
  return { rows, pointed: true }
}

function flatten(text: string): TextRow['cells'] | undefined {
  // Every string gets a prefix and every number becomes one, so that keys keep their order and integers their digits.
  const quoted = text.replace(TOKEN, (token) =>
    token.startsWith('"') ? `"_${token.slice(1)}` : `"_${token}"`,
  )
  const cells: TextRow['cells'] = []
  const walk = (value: unknown, path: string[]): void => {
    if (typeof value === 'string') cells.push([path.join('.'), value.slice(1).trim()])
    else if (typeof value === 'boolean') cells.push([path.join('.'), String(value)])
    else
      for (const [key, inner] of Object.entries(value ?? {}))
        walk(inner, [...path, Array.isArray(value) ? key : key.slice(1)])
  }
  try {
    walk(JSON.parse(quoted), [])
  } catch {
    return undefined
  }
  return text.startsWith('{') ? cells.filter(([, value]) => value !== '') : undefined
}
