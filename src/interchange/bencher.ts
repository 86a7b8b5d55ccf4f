// Bencher Metric Format.
import { type ExportFormat, type Spread, spreads } from './exported.js'
import { toJson } from './json.js'

export const writeBencher: ExportFormat = (benchmarks, warn) => {
  const measure = ({ value, low, high }: Spread): object => ({ value, lower_value: low, upper_value: high })
  const entries = spreads(benchmarks, warn).map(({ name, time, bytes }) => [
    name,
    { latency: measure(time), allocated: bytes && measure(bytes) },
  ])
  return toJson(Object.fromEntries(entries))
}
