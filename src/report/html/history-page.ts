import type { History, Shift } from '../../analysis/history/history.js'
import { quantityOf } from '../../analysis/metric-values.js'
import type { GateMetric } from '../../analysis/metrics.js'
import { metricOf, runLabel, shiftBlocks, stepOf, trendLabel } from '../history-view.js'
import { nounOf } from '../metric-view.js'
import type { Chart, ChartLine } from './data.js'
import { blockHtml, Page, rounded, sectionHtml } from './page.js'

/** The shifts, and then each benchmark's trend with its levels. Those that are off their level or shifted come first. */
export function historyPage(title: string, history: History, metrics: GateMetric[]): string {
  const page = new Page()
  const x = history.runs.map((_, i) => i)
  const labels = history.runs.map(runLabel)
  const sections = history.benchmarks
    .toSorted(
      (a, b) =>
        Number(b.offLevel !== null) - Number(a.offLevel !== null) ||
        Math.sign(b.shifts.length) - Math.sign(a.shifts.length),
    )
    .map((trend, i) => {
      const { values, shifts, offLevel } = trend
      const metric = metricOf(trend, metrics)
      const lines: ChartLine[] = [
        { label: metric.name, style: 'dots', values: values.map((value) => rounded(value)) },
      ]
      const first = shifts.at(0) ?? offLevel
      const level = (run: number): number | null =>
        rounded(shifts.findLast(({ index }) => index <= run)?.after ?? first?.before)
      if (first !== null) lines.push({ label: 'level', style: 'dashed', values: x.map(level) })
      const mark = (shift: Shift, words: string): { x: number; label: string } => ({
        x: shift.index - 0.5,
        label: `${stepOf(shift, metric)} ${words}`,
      })
      const marks = shifts.map((shift) => mark(shift, `at ${labels[shift.index]}`))
      if (offLevel !== null) marks.push(mark(offLevel, 'off the level'))
      const group: Chart['group'] = { id: 'history', range: [-0.5, x.length - 0.5] }
      return sectionHtml(
        i,
        trendLabel(trend),
        page.chart(
          {
            title: `The ${nounOf(metric)} of each run`,
            xKind: 'index',
            x,
            labels,
            unit: quantityOf(metric),
            scale: values.includes(0) ? undefined : 'tight',
            lines,
            marks,
            group,
          },
          true,
        ),
      )
    })
  return page.render(title, [shiftBlocks(history, metrics).map(blockHtml), sections])
}
