import type { History } from '../../analysis/history.js'
import { runLabel, shiftBlocks } from '../history-view.js'
import { formatStep, viewOf } from '../metric-view.js'
import type { Chart, Line } from './data.js'
import { blockHtml, Page, rounded, sectionHtml } from './page.js'

/** The shifts, and then each benchmark's trend with its levels. Those that shifted come first. */
export function historyPage(title: string, history: History): string {
  const page = new Page()
  const { noun, unit } = viewOf(history.metric)
  const x = history.runs.map((_, i) => i)
  const labels = history.runs.map(runLabel)
  const sections = history.benchmarks
    .toSorted((a, b) => Math.sign(b.shifts.length) - Math.sign(a.shifts.length))
    .map(({ name, values, shifts }, i) => {
      const lines: Line[] = [
        { label: history.metric, style: 'dots', values: values.map((value) => rounded(value)) },
      ]
      const level = (run: number): number | null =>
        rounded(shifts.findLast(({ index }) => index <= run)?.after ?? shifts[0].before)
      if (shifts.length > 0) lines.push({ label: 'level', style: 'dashed', values: x.map(level) })
      const marks = shifts.map(({ index, before, after, ratio }) => ({
        x: index - 0.5,
        label: `${formatStep(before, after, ratio)} at ${labels[index]}`,
      }))
      const group: Chart['group'] = { id: 'history', range: [-0.5, x.length - 0.5] }
      return sectionHtml(
        i,
        name,
        page.chart(
          {
            title: `The ${noun} of each run`,
            xKind: 'index',
            x,
            labels,
            unit,
            scale: values.includes(0) ? undefined : 'tight',
            lines,
            marks,
            group,
          },
          true,
        ),
      )
    })
  return page.render(title, [shiftBlocks(history).map(blockHtml), sections])
}
