// The JSON of github-action-benchmark's `customSmallerIsBetter` tool.
import { plural } from '../text/units.js'
import { distinctExportNames, type ExportFormat, type Spread, spreads } from './exported.js'
import { toJson } from './json.js'

export const writeActionBenchmark: ExportFormat = (benchmarks, warn) => {
  const all = spreads(benchmarks, warn)
  const entries = [
    ...all.map(({ name, time }) => ({ own: name, name, unit: 'ns/op', spread: time })),
    ...all.flatMap(({ name, bytes }) =>
      bytes ? { own: name, name: `${name} (allocated)`, unit: 'B/op', spread: bytes } : [],
    ),
  ]
  const names = distinctExportNames(
    entries.map(({ own, name }) => [own, name]),
    warn,
  )
  return toJson(entries.map(({ unit, spread }, i) => entryOf(names[i], unit, spread)))
}

function entryOf(name: string, unit: string, { value, low, high, processes }: Spread): object {
  const range = processes > 1 ? `± ${Number(((high - low) / 2).toPrecision(3))}` : undefined
  return { name, unit, value, range, extra: plural(processes, 'process') }
}
