import { InputError } from '../ftdc/input-error.js'
import { type Figures, type ForeignFormat, linesOf } from './figures.js'

const NS_PER: Record<string, number | undefined> = { 'ns/op': 1, 'sec/op': 1e9 }
const NUMBER = /^\d+(\.\d+)?(e[+-]?\d+)?$/i

/** The output of `go test -bench`. Each result line is a replicate. */
export const readGoText: ForeignFormat = (text, file) => {
  const config = new Map<string, string>()
  const results: (Figures & { pkg?: string })[] = []
  const failures: string[] = []
  let pending: string | undefined
  for (const [i, line] of linesOf(text).entries()) {
    const setting = /^(goos|goarch|pkg|cpu):\s*(.*)/i.exec(line)
    if (setting !== null) config.set(setting[1].toLowerCase(), setting[2])
    const failed = /--- FAIL: (Benchmark\S*)/i.exec(line)?.[1]
    if (failed !== undefined) failures.push(failed)
    const words = line.split(/\s+/)
    const named = /^benchmark/i.test(words[0])
    if (named) pending = words[0]
    const crashed =
      /(^|\s)(panic|fatal error): /.test(line) || (/^FAIL\b/.test(line) && failures.length === 0)
    if (crashed && (results.length > 0 || pending !== undefined)) failures.push(pending ?? 'go test')
    // A benchmark that prints something has its figures on a later line than its name.
    const [count, ...rest] = named ? words.slice(1) : words
    const unit = rest.findIndex((word) => NS_PER[word.toLowerCase()] !== undefined)
    if (unit < 0 || (!named && (pending === undefined || !/^\d+$/.test(count)))) continue
    if (unit % 2 !== 1 || !/^[1-9]\d*$/.test(count) || !NUMBER.test(rest[unit - 1])) {
      throw new InputError(
        `${file}: line ${i + 1} is not "BenchmarkName 1000 12.5 ns/op", with plain numbers: ${line}`,
      )
    }
    const [iterations, mean] = [
      Number(count),
      Number(rest[unit - 1]) * (NS_PER[rest[unit].toLowerCase()] as number),
    ]
    const megabytes = Number(rest[rest.findIndex((word) => /^MB\/s$/i.test(word)) - 1]) || 0
    const bytes = rest[rest.indexOf('B/op') - 1] ?? ''
    const machine = [config.get('cpu'), [config.get('goos'), config.get('goarch')].join(' ').trim()]
      .filter(Boolean)
      .join(', ')
    const size = (megabytes * mean * iterations) / 1000
    results.push({
      name: pending as string,
      pkg: config.get('pkg'),
      iterations,
      mean,
      size,
      allocated: NUMBER.test(bytes) ? Number(bytes) : undefined,
      environment: machine ? { machine } : {},
    })
    pending = undefined
  }
  const firstPackage = new Map(results.toReversed().map(({ name, pkg }) => [name, pkg]))
  const shared = new Set(
    results.filter(({ name, pkg }) => firstPackage.get(name) !== pkg).map(({ name }) => name),
  )
  const figures = [
    ...results.map((result) =>
      shared.has(result.name) ? { ...result, name: `${result.pkg} > ${result.name}` } : result,
    ),
    ...[...new Set(failures)].map((name) => ({
      name,
      iterations: 0,
      mean: 0,
      failure: 'go test reported it as failed',
    })),
  ]
  return figures.length === 0 ? undefined : figures
}
