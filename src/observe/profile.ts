import { NS_PER_MS } from '../runtime/duration.js'
import { printable } from '../text/printable.js'
import { formatTime } from '../text/units.js'
import type { Event } from './event.js'

/** A finished section. Times are milliseconds; `start` is since 1970. */
export interface ProfileEvent extends Event {
  start: number
  duration: number
}

/** What a profiler had collected at one moment. */
export interface Profile {
  /** By their start. */
  readonly events: ProfileEvent[]
  /** How many more found no room. */
  readonly dropped: number
  /** One line a section, indented under those that enclose it. */
  toString(): string
  /** JSON in the Chrome trace format, which Perfetto opens. */
  toChromeTrace(): string
}

export function createProfile(collected: ProfileEvent[], dropped: number): Profile {
  // Ids rise as sections are entered, which settles the order where the clock has not moved.
  const events = collected.toSorted((a, b) => a.start - b.start || a.id - b.id)
  const printed = (): string => print(events, dropped)
  const profile = { events, dropped, toString: printed, toChromeTrace: () => chromeTrace(events) }
  return Object.defineProperty(profile, Symbol.for('nodejs.util.inspect.custom'), { value: printed })
}

/** Puts each event on the first track where it nests. A viewer cannot draw a partial overlap on one. */
function layOut(events: ProfileEvent[]): { track: number; depth: number }[] {
  const tracks: number[][] = []
  return events.map(({ start, at }) => {
    const fitting = tracks.findIndex((ends) => {
      while (ends.length > 0 && ends[ends.length - 1] <= start && ends[ends.length - 1] < at) ends.pop()
      return ends.length === 0 || ends[ends.length - 1] >= at
    })
    const track = fitting < 0 ? tracks.push([]) - 1 : fitting
    return { track, depth: tracks[track].push(at) - 1 }
  })
}

function print(events: ProfileEvent[], dropped: number): string {
  if (events.length === 0) return 'no sections'
  const time = (milliseconds: number): string => formatTime(Math.round(milliseconds * NS_PER_MS))
  const places = layOut(events)
  const lines = events.map(({ start, duration, name }, i) => {
    const indent = '  '.repeat(Math.min(places[i].depth, 40))
    return `${`+${time(start - events[0].start)}`.padStart(10)}${time(duration).padStart(10)}  ${indent}${printable(name)}`
  })
  const head = `     start  duration  section, from ${new Date(events[0].start).toISOString()}`
  return [head, ...lines, ...(dropped > 0 ? [`${dropped} more sections found no room`] : [])].join('\n')
}

function chromeTrace(events: ProfileEvent[]): string {
  const nanoseconds = (at: number): number => Math.round((at - events[0].start) * NS_PER_MS)
  const places = layOut(events)
  const traceEvents = events.map(({ name, start, at }, i) => {
    const [from, to] = [nanoseconds(start), nanoseconds(at)]
    return {
      name,
      cat: 'perfrec',
      ph: 'X',
      ts: from / 1000,
      dur: (to - from) / 1000,
      pid: process.pid,
      tid: places[i].track + 1,
    }
  })
  return JSON.stringify({ traceEvents, displayTimeUnit: 'ns' })
}
