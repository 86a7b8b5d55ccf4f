import { AMOUNT_PATHS } from '../../analysis/summary/columns.js'
import { BsonType } from '../../ftdc/fields.js'
import { Schema } from '../../ftdc/schema.js'
import { STRING, tokenize } from '../../ftdc/tokens.js'
import type { Column } from './column.js'
import { nest, withDuplicates } from './nesting.js'
import type { Sample } from './sample.js'

/** What the samples of one chunk share: their columns, types and text. */
export interface Layout {
  columns: Column[]
  types: number[]
  texts: string[]
  schema: Schema
}

const ROW_PATHS = new Set([
  'ts',
  'id',
  ...Object.values(AMOUNT_PATHS).flat(),
  'gauges.state',
  'gauges.workers',
  'gauges.failed',
])

const EXAMPLES: Record<number, unknown> = {
  [BsonType.double]: 0.5,
  [BsonType.int64]: 0n,
  [BsonType.bool]: false,
  [BsonType.date]: new Date(0),
}

/** The layouts that are kept have keys of so many characters in all. */
const MOST_KEPT = 2 ** 18

/** Makes layouts, and keeps the recent ones, since rows often take turns among a few. */
export class Layouts {
  private readonly kept: Map<string, Layout> = new Map()
  private keptLength = 0

  /** It throws for a sample past a limit of the format. */
  of(sample: Sample): Layout {
    const columns = sample.columns.slice(0, sample.count)
    const types = sample.types.slice(0, sample.count)
    let key = ''
    for (const [i, { path }] of columns.entries())
      key += `${types[i]},${path.length},${path}${types[i] === STRING ? `${sample.texts[i].length},${sample.texts[i]}` : ''}`
    const known = this.kept.get(key)
    if (known !== undefined) return known
    // Copied, since a slice keeps alive the whole piece of the file that it is from.
    const texts = types.map((type, i) => (type === STRING ? ` ${sample.texts[i]}`.slice(1) : ''))
    const paths = restoreCase(columns.map(({ path }) => path))
    const pairs = paths.map((path, i): [string, unknown] => [path, EXAMPLES[types[i]] ?? texts[i]])
    const layout = { columns, types, texts, schema: new Schema(tokenize(nest(withDuplicates(pairs)))) }
    if (this.keptLength > MOST_KEPT) {
      this.kept.clear()
      this.keptLength = 0
    }
    this.kept.set(key, layout)
    this.keptLength += key.length
    return layout
  }
}

/** Gives the paths of a Performance row their own spelling back, where a spreadsheet changed its case. */
function restoreCase(paths: string[]): string[] {
  const lowered = paths.map((path) => path.trim().toLowerCase())
  if (lowered[0] !== 'ts' && !lowered.some((path) => AMOUNT_PATHS.dur.includes(path))) return paths
  const taken = new Set(paths)
  return lowered.map((path, i) => {
    if (!ROW_PATHS.has(path) || taken.has(path)) return paths[i]
    taken.add(path)
    return path
  })
}
