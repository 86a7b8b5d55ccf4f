// How limits read in a headline and a table.
import { anyIs, type LimitCheck } from '../analysis/limits/check.js'
import type { Dimension } from '../analysis/limits/scales.js'
import type { JudgedSummary } from '../recordings/summarize.js'
import { counted, listed } from '../text/lists.js'
import {
  formatAmount,
  formatBytes,
  formatCount,
  formatRate,
  formatTime,
  plural,
  UNKNOWN,
} from '../text/units.js'
import type { Block, Tone } from './blocks.js'

const FORMATS: Record<Dimension, (value: number) => string> = {
  time: formatTime,
  bytes: formatBytes,
  rate: formatRate,
  'byte-rate': (value) => formatRate(value, formatBytes),
  count: formatAmount,
  share: (value) => `${formatAmount(value)}%`,
}

/** In the order in which they are shown. */
const STATUSES = ['broken', 'unchecked', 'holds'] as const

export function formatLimitValue({ limit, value }: LimitCheck): string {
  if (value === null) return UNKNOWN
  const isExact = limit.metric.kind === 'errors' && limit.dimension === 'count'
  return isExact ? formatCount(value) : FORMATS[limit.dimension](value)
}

export function statusText({ status, excused }: LimitCheck): string {
  if (status === 'holds') return status
  return `${status === 'broken' ? status : 'not checked'}${excused ? ' but report-only' : ''}`
}

/** A row for each limit, the broken ones first. */
export function limitTable(checks: LimitCheck[] = []): Block[] {
  const rows = worstFirst(checks).map((check) => {
    const tone: Tone | undefined = check.status === 'holds' ? undefined : check.excused ? 'unsure' : 'bad'
    return [
      check.name || UNKNOWN,
      check.limit.text,
      { text: statusText(check), tone },
      formatLimitValue(check),
    ]
  })
  const header = ['benchmark', 'limit', 'result', 'value']
  return rows.length === 0 ? [] : [{ kind: 'table', header, textColumns: 3, rows }]
}

/** The limits' part of a headline, as in "1 limit broken (cart: p99<50ms), 3 hold". Empty without any. */
export function limitCounts(checks: LimitCheck[] = []): string {
  const groups = new Map<string, LimitCheck[]>()
  for (const check of worstFirst(checks))
    groups.set(statusText(check), [...(groups.get(statusText(check)) ?? []), check])
  return [...groups]
    .map(([status, own], i) => {
      const count = i === 0 ? plural(own.length, 'limit') : formatCount(own.length)
      if (status === 'holds') return `${count} ${own.length === 1 ? 'holds' : 'hold'}`
      const which = own.map(({ name, limit }) => `${name}: ${limit.text}`)
      return `${count} ${status}${status === 'broken' ? ` (${listed(which, 2)})` : ''}`
    })
    .join(', ')
}

/** A run without a baseline in one line. It says "Passed" only where a limit holds, and nothing stands against it. */
export function limitHeadline({ failed, gate, checks }: JudgedSummary): { text: string; tone: Tone } {
  const failures = counted(failed.map((name) => `failed${gate.isReportOnly(name) ? ' but report-only' : ''}`))
  const text = [limitCounts(checks) || 'no limit is for these benchmarks', failures]
    .filter(Boolean)
    .join('; ')
  if (anyIs(checks, 'broken') || failed.some((name) => !gate.isReportOnly(name)))
    return { text: `Failed: ${text}`, tone: 'bad' }
  if (anyIs(checks, 'unchecked')) return { text: `Not checked: ${text}`, tone: 'bad' }
  return checks.some(({ status }) => status !== 'unchecked')
    ? { text: `Passed: ${text}`, tone: 'good' }
    : { text: `Not decided: ${text}`, tone: 'unsure' }
}

/** The headline of a run that has limits, and their table. */
export function limitBlocks(judged: JudgedSummary): Block[] {
  if (judged.gate.limits.all.length === 0) return []
  return [{ kind: 'text', ...limitHeadline(judged) }, ...limitTable(judged.checks)]
}

function worstFirst(checks: LimitCheck[]): LimitCheck[] {
  const rank = ({ status, excused }: LimitCheck): number => 2 * STATUSES.indexOf(status) + Number(excused)
  return checks.toSorted((a, b) => rank(a) - rank(b))
}
