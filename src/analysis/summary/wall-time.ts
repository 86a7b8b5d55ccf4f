// Finds the time that a recording's rows took, and which of their counts fall in it.

import type { Int64 } from '../../ftdc/int64.js'
import type { Amount } from '../../points/amounts.js'
import { startOfIterations } from '../../points/first-iteration.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { type Counts, countsOf, coveredTime, type Measurements, type TimeRange } from '../measurements.js'
import { SLACK_MS, startsBefore, type TestLog } from './test-log.js'

export interface Rows {
  totals: Record<Amount, Int64>
  /** The lowest and highest `ts`. */
  times: TimeRange | undefined
  /** The first row's `ts`, and what it added. */
  first: (Record<Amount, number> & { ts: number }) | undefined
  /** Whether some came after the last `end` note. */
  afterEnd: boolean
  /** Whether the oldest were deleted. */
  trimmed: boolean
  /** Whether some are missing, and the totals do not make up for them. */
  partial: boolean
}

type WallTime = Pick<Measurements, 'spans' | 'rateBasis'>

export function wallTimeOfRows(rows: Rows, log: TestLog): WallTime {
  const { spans, rateBasis } = matchTime(rows, log)
  const instant =
    rateBasis && coveredTime(rateBasis.spans) === 0 && Object.values(rateBasis.counts).some(Boolean)
  return { spans, rateBasis: log.untimed || instant ? null : rateBasis }
}

function matchTime(rows: Rows, log: TestLog): WallTime {
  const { totals, times, first, trimmed } = rows
  const counts = countsOf(totals)
  const whole = (spans: TimeRange[]): WallTime => ({ spans, rateBasis: { spans, counts } })
  if (times === undefined || first === undefined) return whole([])
  if (accountsForAll(log, rows, times)) return whole(log.spans)
  const spans = spansOfAll(log, times, trimmed)
  if (rows.partial || (log.iterations > counts.n && !trimmed)) return { spans, rateBasis: null }
  const start = extentOf(spans)[0]
  if (!trimmed && start < times[0]) return whole(spans)
  if (!trimmed && first.n === 1)
    return whole([[startOfIterations(start, times[1], first.total / NS_PER_MS), start], ...spans])
  // The first row's work was done before its timestamp, in a time that is not known.
  const later = spans.map(([from, to]): TimeRange => [Math.max(from, times[0]), to])
  return {
    spans,
    rateBasis: first.ts > times[0] + SLACK_MS ? null : { spans: later, counts: less(counts, first) },
  }
}

function accountsForAll({ spans, iterations }: TestLog, rows: Rows, times: TimeRange): boolean {
  if (spans.length === 0) return false
  if (!Number.isNaN(iterations)) return iterations === Number(rows.totals.n)
  return !rows.afterEnd && !rows.trimmed && !startsBefore(times, extentOf(spans))
}

/** Spans that hold every row: those of the tests where they do, and else one from the first row to the last. */
function spansOfAll(log: TestLog, times: TimeRange, trimmed: boolean): TimeRange[] {
  const { openSince } = log
  const spans = [...log.spans]
  if (openSince !== undefined) spans.push([Number.isNaN(openSince) ? times[0] : openSince, times[1]])
  const explained = openSince !== undefined || trimmed
  return explained && extentOf(spans)[0] <= times[0] + SLACK_MS ? spans : [extentOf([...spans, times])]
}

function extentOf(spans: TimeRange[]): TimeRange {
  return spans.reduce(
    ([start, end], [from, to]) => [Math.min(start, from), Math.max(end, to)],
    [Infinity, -Infinity],
  )
}

function less(counts: Counts, row: Counts): Counts {
  return {
    n: counts.n - row.n,
    ops: counts.ops - row.ops,
    size: counts.size - row.size,
    errors: counts.errors - row.errors,
  }
}
