import { bson } from './bson.js'
import type { ByteSource } from './byte-queue.js'
import type { DecodedChunk } from './chunk-decoder.js'
import { type Document, fieldValue } from './documents.js'
import { BsonType, type Field } from './fields.js'
import { exactValues } from './metric.js'
import { type ReadOptions, readEntries } from './reader.js'

type Builder = (sample: number) => unknown

/**
 * Reads an FTDC file a sample at a time. An integer is a number where that is exact, and else a bigint.
 * A key that a document has twice comes back as `key` and `key#2`.
 */
export async function* readSamples(
  source: ByteSource,
  options: ReadOptions = {},
): AsyncGenerator<Document, void> {
  for await (const entry of readEntries(source, options)) {
    if (entry.kind !== 'chunk') continue
    const build = sampleBuilder(entry)
    for (let sample = 0; sample < entry.chunk.sampleCount; sample++) yield build(sample) as Document
  }
}

/** The same names, with `#2`, `#3` and so on after those that came before. */
export function distinctNames(names: string[]): string[] {
  const taken = new Set(names)
  const lastNumber = new Map<string, number>()
  return names.map((name) => {
    let number = (lastNumber.get(name) ?? 0) + 1
    while (number > 1 && taken.has(`${name}#${number}`)) number++
    lastNumber.set(name, number)
    return number === 1 ? name : `${name}#${number}`
  })
}

function sampleBuilder({ chunk, reference }: DecodedChunk): Builder {
  let metric = 0
  const nextValues = (): ArrayLike<number | bigint> => exactValues(chunk.metrics[metric++], chunk.dialect)

  function documentBuilder(fields: Field[]): Builder {
    const keys = distinctNames(fields.map(({ key }) => key))
    const builders = fields.map(fieldBuilder)
    // `fromEntries` makes `__proto__` a key like any other.
    return (sample) => Object.fromEntries(builders.map((build, i) => [keys[i], build(sample)]))
  }

  function fieldBuilder(field: Field): Builder {
    const { type, children = [] } = field
    if (type === BsonType.document) return documentBuilder(children)
    if (type === BsonType.array) {
      const builders = children.map(fieldBuilder)
      return (sample) => builders.map((build) => build(sample))
    }
    if (type === BsonType.timestamp) {
      const [seconds, increments] = [nextValues(), nextValues()]
      return (sample) =>
        new (bson().Timestamp)({ t: Number(seconds[sample]) >>> 0, i: Number(increments[sample]) >>> 0 })
    }
    if (!NUMERIC.has(type) && !(type === BsonType.decimal128 && chunk.dialect === 'server')) {
      const value = fieldValue(reference.bytes, field)
      return () => value
    }
    const values = nextValues()
    if (type === BsonType.date) return (sample) => new Date(Number(values[sample]))
    if (type === BsonType.bool) return (sample) => values[sample] !== 0
    return (sample) => values[sample]
  }

  return documentBuilder(reference.fields)
}

const NUMERIC: Set<number> = new Set([
  BsonType.double,
  BsonType.int32,
  BsonType.int64,
  BsonType.date,
  BsonType.bool,
])
