import { Distribution } from '../analysis/distribution.js'
import { type Document, isDocument } from '../ftdc/documents.js'
import { InputError } from '../ftdc/input-error.js'
import { NS_PER_MS } from '../points/duration.js'
import { messageOf } from '../text/errors.js'
import { type Figures, type ForeignFormat, NO_REPLICATES } from './figures.js'

/** Each percentile's key in Vitest's and tinybench's results. */
const STATED = { min: 0, median: 50, p50: 50, p75: 75, p99: 99, p995: 99.5, p999: 99.9, max: 100 }

/** hyperfine's `--export-json`, `--outputJson` of Vitest 3 and 4, and the JSON reporter of Vitest 5. */
export const readJson: ForeignFormat = (text, file, warn) => {
  if (!/^\s*\{/.test(text)) return undefined
  try {
    const root = JSON.parse(text) as Document
    if (field(root, 'results') !== undefined) return list(root, 'results').flatMap(hyperfine)
    const figures = field(root, 'files')
      ? list(root, 'files').flatMap(vitest4)
      : field(root, 'testResults')
        ? vitest5(root)
        : undefined
    if (figures === undefined) return undefined
    if (figures.length === 0) throw new Error('it holds no benchmark')
    warn(`Vitest's JSON ${NO_REPLICATES}`)
    const counts = new Map<string, number>()
    return figures.map((each) => {
      const count = (counts.get(each.name) ?? 0) + 1
      counts.set(each.name, count)
      return count === 1 ? each : { ...each, name: `${each.name} #${count}` }
    })
  } catch (error) {
    const advice =
      error instanceof SyntaxError ? 'is not valid JSON (for JSON lines, use "perfrec import"): ' : ''
    throw new InputError(`${file}: ${advice}${messageOf(error)}`, { cause: error })
  }
}

/** Every run of a command is a process, and so a replicate. */
function hyperfine(result: Document): Figures[] {
  const name = nameOf(result, 'command')
  const [times, codes] = [field(result, 'times'), field(result, 'exit_codes')]
  if (!Array.isArray(times) || times.length === 0) throw new Error(`"${name}" has no "times"`)
  return times.map((time, i) => {
    const mean = Math.round(amount(time, `a time of "${name}"`) * 1e9)
    const latency = new Distribution()
    latency.add(mean)
    const code = Array.isArray(codes) ? codes[i] : 0
    return {
      name,
      iterations: 1,
      mean,
      latency,
      failure: Number(code ?? 1) === 0 ? undefined : `exited with ${code ?? 'a signal'}`,
    }
  })
}

function vitest4(file: Document): Figures[] {
  return list(file, 'groups').flatMap((group) =>
    list(group, 'benchmarks').map((result) => {
      const name = `${nameOf(group, 'fullName')} > ${nameOf(result, 'name')}`
      // Vitest leaves the figures of a benchmark that threw out.
      const failed = field(result, 'mean') === undefined && field(result, 'sampleCount') === undefined
      return failed
        ? { name, iterations: 0, mean: 0, failure: 'Vitest has no result for it' }
        : statistics(name, result, 'sampleCount')
    }),
  )
}

function vitest5(root: Document): Figures[] {
  const tests = list(root, 'testResults').flatMap((file) => list(file, 'assertionResults'))
  return tests.flatMap((test) => {
    const groups = field(test, 'benchmarks') === undefined ? [] : list(test, 'benchmarks')
    const figures = groups.flatMap((group) =>
      list(group, 'tasks')
        .filter((task) => !field(task, 'fromStore'))
        .map((task) =>
          statistics(
            `${nameOf(group, 'name')} > ${nameOf(task, 'name')}`,
            field(task, 'latency'),
            'samplesCount',
          ),
        ),
    )
    if (field(test, 'status') !== 'failed') return figures
    return [
      ...figures,
      { name: nameOf(test, 'fullName'), iterations: 0, mean: 0, failure: 'its test failed' },
    ]
  })
}

function statistics(name: string, result: unknown, countKey: string): Figures {
  const read = (key: string): number => amount(field(result, key), `"${key}" of "${name}"`)
  const stated = Object.entries(STATED).filter(([key]) => (field(result, key) ?? undefined) !== undefined)
  const iterations = read(countKey)
  if (!Number.isSafeInteger(iterations)) throw new Error(`"${countKey}" of "${name}" is not a whole number`)
  return {
    name,
    iterations,
    mean: read('mean') * NS_PER_MS,
    stated: new Map(stated.map(([key, percent]) => [percent, Math.round(read(key) * NS_PER_MS)])),
  }
}

/** A field, in whatever letter case. */
function field(object: unknown, key: string): unknown {
  if (!isDocument(object)) return undefined
  return Object.entries(object).find(([other]) => other.trim().toLowerCase() === key.toLowerCase())?.[1]
}

function list(object: Document, key: string): Document[] {
  const items = field(object, key)
  if (Array.isArray(items) && items.every(isDocument)) return items
  throw new Error(`"${key}" is not a list of objects`)
}

function nameOf(object: Document, key: string): string {
  const name = field(object, key)
  if (typeof name === 'string') return name
  throw new Error(`a result has no "${key}"`)
}

function amount(value: unknown, what: string): number {
  const number = typeof value === 'string' && /^\d+(\.\d+)?(e[+-]?\d+)?$/i.test(value) ? Number(value) : value
  if (typeof number === 'number' && number >= 0 && number < 2 ** 53) return number
  throw new Error(`${what} is ${JSON.stringify(value) ?? 'missing'}, not a number of 0 or more`)
}
