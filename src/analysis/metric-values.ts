// How the values of a metric read.
import { formatAmount, formatBytes, formatRate, formatTime } from '../text/units.js'
import type { GateMetric } from './metrics.js'
import { isResource, TRAITS } from './resources.js'

export type Quantity = 'time' | 'rate' | 'bytes' | 'count'

const FORMATS: Record<Quantity, (value: number | null) => string> = {
  time: formatTime,
  rate: formatRate,
  bytes: formatBytes,
  count: formatAmount,
}

export function quantityOf({ kind, name }: GateMetric): Quantity {
  if (isResource(kind)) return TRAITS[kind].quantity
  if (name === 'B/op') return 'bytes'
  return kind === 'unit' ? 'count' : kind === 'throughput' ? 'rate' : 'time'
}

export function formatValue(value: number | null, metric: GateMetric): string {
  return FORMATS[quantityOf(metric)](value)
}
