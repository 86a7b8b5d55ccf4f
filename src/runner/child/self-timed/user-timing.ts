// Follows what a script times with `console.time` and `performance.measure`.
import { performance } from 'node:perf_hooks'
import type { TimingReport } from '../../protocol.js'
import { intercept } from '../intercept.js'

/** A script that makes up a new name each time has no benchmarks in them. */
const MOST_NAMES = 1000

interface MeasureOptions {
  start?: number | string
  end?: number | string
  duration?: number
  detail?: unknown
}

const wallNow: () => number = Date.now

/** It also has marks and measures follow `performance.now`, in place of Node's inner clock. */
export function followUserTiming(): () => Pick<TimingReport, 'timers' | 'measures'> {
  const timers = new Set<string>()
  intercept(
    console,
    'time',
    ([label = 'default']) => void (timers.size < MOST_NAMES && timers.add(String(label))),
  )

  const measures = new Map<string, { count: number; totalMs: number; from: number; to: number }>()
  const [mark, measure] = [performance.mark.bind(performance), performance.measure.bind(performance)]
  performance.mark = (name, options) =>
    mark(name, { ...options, startTime: options?.startTime ?? performance.now() })
  performance.measure = (name: string, given?: string | MeasureOptions, endMark?: string) => {
    const options: MeasureOptions = typeof given === 'string' ? { start: given } : { ...given }
    const isOpen = options.start === undefined || options.duration === undefined
    const entry = measure(name, {
      ...options,
      end: options.end ?? endMark ?? (isOpen ? performance.now() : undefined),
    })
    const to = wallNow()
    const { count = 0, totalMs = 0, from = to - entry.duration } = measures.get(entry.name) ?? {}
    if (count > 0 || measures.size < MOST_NAMES)
      measures.set(entry.name, { count: count + 1, totalMs: totalMs + entry.duration, from, to })
    return entry
  }
  return () => ({
    timers: [...timers],
    measures: [...measures].map(([name, { count, totalMs, from, to }]) => ({
      name,
      ms: totalMs / count,
      from,
      to,
    })),
  })
}
