import type { Envelope } from '../../analysis/summary/envelope.js'
import type { Plot } from '../../recordings/series.js'
import type { AxisUnit, Chart } from './data.js'
import { rounded } from './page.js'
import type { Stretch } from './stretches.js'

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

/** CPU, memory and garbage collection during the stretches. `used` gets the plots that are shown. */
export function healthCharts(
  stretches: Stretch[],
  plots: Plot[],
  used: Set<Plot>,
): Pick<Chart, 'title' | 'unit' | 'x' | 'lines'>[] {
  const samples = healthSamples(stretches, plots, used)
  if (samples.length < 2) return []
  return HEALTH.map(([title, unit, paths]) => ({
    title,
    unit,
    x: samples.map(({ x }) => x),
    lines: paths.map(([path, label], i) => ({
      label,
      style: i === 0 ? 'main' : 'dashed',
      values: samples.map(({ envelope, slot }) => rounded(envelope.tracks.get(path)?.high[slot], 4)),
    })),
  }))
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
