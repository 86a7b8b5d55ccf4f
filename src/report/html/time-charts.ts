import { type Benchmark, coveredTime } from '../../analysis/measurements.js'
import type { Envelope } from '../../analysis/summary/envelope.js'
import type { Slot } from '../../analysis/summary/timeline.js'
import type { Plot } from '../../recordings/series.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import type { AxisUnit, Chart, ChartLine } from './data.js'
import { rounded } from './page.js'

/** One recording's place on an axis where all of a benchmark's are laid end to end. */
interface Stretch {
  process: string
  start: number
  offset: number
  slots: Slot[]
  /** Whether its clock ran only while the task did. The time between its rows is then not the task's. */
  taskClock: boolean
}

const HEALTH: [title: string, unit: AxisUnit, lines: [path: string, label: string][]][] = [
  ['CPU, of one core', 'percent', [['cpu.percent', 'CPU']]],
  [
    'Memory',
    'bytes',
    [
      ['memory.heapUsed', 'heap used'],
      ['memory.rss', 'resident'],
    ],
  ],
  [
    'Garbage collection in a sample, and event-loop delay',
    'time',
    [
      ['gc.pause', 'collecting'],
      ['eventLoop.delayMax', 'longest delay'],
    ],
  ],
]

/** Latency first, then throughput, errors and health. They zoom together. `used` gets the plots that are shown. */
export function timeCharts(
  { name, replicates }: Benchmark,
  most: number,
  plots: Plot[],
  used: Set<Plot>,
): Chart[] {
  const parts = replicates.flatMap(({ process, measurements }) =>
    measurements.timelines.map((timeline) => ({ process, measurements, timeline })),
  )
  let offset = 0
  const stretches = parts
    .sort((a, b) => a.timeline.start - b.timeline.start)
    .map(({ process, measurements, timeline }): Stretch => {
      const slots = timeline.read(most / parts.length, measurements.latency !== measurements.rowDurations)
      const length = slots.at(-1)?.end ?? 0
      const busyMs = Number(measurements.totals.dur) / NS_PER_MS
      const taskClock = Math.abs(coveredTime(measurements.spans) - busyMs) < busyMs / 1000
      const stretch = { process, start: timeline.start, offset, slots, taskClock }
      offset += length + Math.max(0.001, length / slots.length || 0)
      return stretch
    })
  const x = stretches.flatMap(({ offset: from, slots }) =>
    slots.map(({ end }) => Math.round((from + end) * 1e4) / 1e4),
  )
  if (x.length < 2) return []
  const shared = {
    xKind: 'elapsed' as const,
    group: { id: name, range: [x[0], x[x.length - 1]] as [number, number] },
    marks: stretches.slice(1).map((each) => ({ x: each.offset })),
  }
  const line = (
    label: string,
    style: ChartLine['style'],
    value: (slot: Slot, seconds: number) => number,
  ): ChartLine => ({
    label,
    style,
    values: stretches.flatMap(({ slots, taskClock }) =>
      slots.map((slot, i) => {
        const ms = taskClock ? slot.dur / NS_PER_MS : slot.end - slots[i - 1]?.end
        return rounded(value(slot, ms / 1000), 4)
      }),
    ),
  })
  const [slowest, mean, fastest] = [
    line('slowest', 'dashed', ({ max }) => max),
    line('mean', 'main', ({ dur, n }) => dur / n),
    line('fastest', 'faint', ({ min }) => min),
  ]
  const any = (key: 'ops' | 'errors'): boolean =>
    stretches.some(({ slots }) => slots.some((slot) => slot[key] > 0))
  const counted = any('ops') ? 'ops' : 'n'
  const title =
    stretches.length === 1
      ? 'Latency over time'
      : `Latency over time, ${stretches.length} recordings end to end`
  const charts: Chart[] = [
    {
      ...shared,
      x,
      title,
      unit: 'time',
      scale: 'log',
      lines: slowest.values.every((value, i) => value === mean.values[i]) ? [mean] : [slowest, mean, fastest],
    },
  ]
  // A random sample's counts are not those of its time.
  if (!replicates.some(({ measurements }) => measurements.sampled))
    charts.push({
      ...shared,
      x,
      title: 'Throughput',
      unit: 'rate',
      lines: [
        line(
          counted === 'ops' ? 'operations' : 'iterations',
          'main',
          (slot, seconds) => slot[counted] / seconds,
        ),
      ],
    })
  if (any('errors'))
    charts.push({
      ...shared,
      x,
      title: 'Errors',
      unit: 'count',
      lines: [line('errors', 'dots', ({ errors }) => errors || NaN)],
    })
  const health = healthSamples(stretches, plots, used)
  for (const [heading, unit, paths] of health.length < 2 ? [] : HEALTH) {
    const lines = paths.map(
      ([path, label], i): ChartLine => ({
        label,
        style: i === 0 ? 'main' : 'dashed',
        values: health.map(({ envelope, slot }) => rounded(envelope.tracks.get(path)?.high[slot], 4)),
      }),
    )
    charts.push({ ...shared, title: heading, unit, x: health.map((sample) => sample.x), lines })
  }
  return charts
}

/** The health samples that each stretch's process took during it. */
function healthSamples(
  stretches: Stretch[],
  plots: Plot[],
  used: Set<Plot>,
): { x: number; envelope: Envelope; slot: number }[] {
  const samples = stretches.flatMap(({ process, start, offset, slots }) =>
    plots
      .filter((plot) => plot.process === process && plot.envelope.tracks.has('gc.pause'))
      .flatMap((plot) => {
        const { envelope } = plot
        const within = envelope.times.flatMap((time, slot) =>
          time >= start && time <= start + (slots.at(-1)?.end ?? 0) + 1
            ? [{ x: offset + time - start, envelope, slot }]
            : [],
        )
        if (within.length > 1) used.add(plot)
        return within
      }),
  )
  return samples.sort((a, b) => a.x - b.x)
}
