import type { SeriesSummary } from '../analysis/summary/summary.js'
import { NS_PER_MS } from '../runtime/duration.js'
import { formatCount, formatTime, plural } from '../text/units.js'
import type { Block } from './blocks.js'

/** A series with up to this many metrics has them listed; a larger one has them counted by group. */
const MOST_LISTED = 40

export function seriesLead({ name, samples, start, end, metrics }: SeriesSummary): {
  kind: 'text'
  text: string
} {
  const span = `${start.toJSON()} to ${end.toJSON()} (${formatTime((end.getTime() - start.getTime()) * NS_PER_MS)})`
  return {
    kind: 'text',
    text: `${name}: ${plural(samples, 'sample')} of ${plural(metrics.length, 'metric')}, ${span}`,
  }
}

export function seriesBlocks(series: SeriesSummary): Block[] {
  const { metrics } = series
  const lead = seriesLead(series)
  if (metrics.length <= MOST_LISTED) return [lead, { kind: 'text', text: metrics.join(', '), tone: 'quiet' }]
  const groups = new Map<string, number>()
  for (const path of metrics) {
    const keys = path.split('.')
    const group = keys.length === 1 ? path : `${keys.slice(0, Math.min(2, keys.length - 1)).join('.')}.*`
    groups.set(group, (groups.get(group) ?? 0) + 1)
  }
  const rows = [...groups].map(([group, count]) => [group, formatCount(count)])
  return [
    lead,
    { kind: 'table', header: ['metrics', 'count'], textColumns: 1, rows, folded: 'Metrics' },
    {
      kind: 'text',
      text: '--format json lists every path, and "perfrec export" gives their values.',
      tone: 'quiet',
    },
  ]
}
