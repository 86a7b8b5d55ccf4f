import type { Benchmark } from '../../analysis/measurements.js'
import type { Slot } from '../../analysis/summary/timeline.js'
import type { Plot } from '../../recordings/series.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import type { Chart, ChartLine } from './data.js'
import { healthCharts } from './health-charts.js'
import { rounded } from './page.js'
import { stretchesOf } from './stretches.js'

/** Latency first, then throughput, errors and health. They zoom together. `used` gets the plots that are shown. */
export function timeCharts(
  { name, replicates }: Benchmark,
  most: number,
  plots: Plot[],
  used: Set<Plot>,
): Chart[] {
  const stretches = stretchesOf(replicates, most)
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
  return [...charts, ...healthCharts(stretches, plots, used).map((chart) => ({ ...shared, ...chart }))]
}
