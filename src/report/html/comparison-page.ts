import { ALLOCATED } from '../../analysis/allocations.js'
import type { BenchmarkComparison, Judgement } from '../../analysis/comparison.js'
import { valuesOf } from '../../analysis/effect.js'
import { type Benchmark, mergeMeasurements } from '../../analysis/measurements.js'
import { type Html, html } from '../../text/html.js'
import { formatChange, formatTime } from '../../text/units.js'
import { textOf } from '../blocks.js'
import { comparisonBlocks, VERDICT_TONES } from '../comparison-view.js'
import type { Chart, Line } from './data.js'
import { densityChart, type Labelled, percentileChart } from './distribution-charts.js'
import { flameOf } from './flame-frames.js'
import { blockHtml, linkTo, Page, rounded, sectionHtml, tableHtml } from './page.js'

const WIDTH = 240

const SAME_CODE: Html = html`<p class="quiet">Both sides ran the same code on the same data, so this benchmark got only a short check.</p>`

/** The changes with their intervals, worst on top, and then each benchmark's two distributions and profiles. */
export function comparisonPage(
  title: string,
  judgement: Judgement,
  base: Benchmark[],
  head: Benchmark[],
): string {
  const page = new Page()
  const { gate } = judgement
  const { benchmarks } = judgement.comparison
  // One scale for all rows, which a single huge change does not squeeze flat.
  const reach = Math.min(
    Math.log(2.5),
    Math.max(
      0.06,
      ...benchmarks.flatMap(({ low, high }) => [low, high].map((end) => 1.1 * Math.abs(Math.log(end ?? 1)))),
    ),
  )
  const inBytes = gate.metric === ALLOCATED
  const axis = inBytes ? 'fewer bytes ← band of no change → more' : 'faster ← band of no change → slower'
  const blocks = comparisonBlocks(judgement)
  const mainTable = blocks.find(({ kind }) => kind === 'table')
  const top = blocks.map((block) => {
    if (block.kind !== 'table' || block !== mainTable) return blockHtml(block)
    const rows = block.rows.map(([name, verdict, ...rest], i) => [
      linkTo(i, textOf(name)),
      verdict,
      intervalSvg(benchmarks[i], reach),
      ...rest,
    ])
    return tableHtml(block.header.toSpliced(2, 0, axis), rows, 3)
  })
  const sections = benchmarks.map((result, i) => {
    const sides = Object.entries({ base, head }).map(([label, all]) => ({
      label,
      replicates: all.find(({ name }) => name === result.name)?.replicates ?? [],
    }))
    const distributions = sides.flatMap(({ label, replicates }): Labelled => {
      const { latency } = mergeMeasurements(replicates.map(({ measurements }) => measurements))
      return latency === undefined || latency.count === 0 ? [] : [[label, latency]]
    })
    const charts =
      distributions.length === 0 ? [] : [densityChart(distributions), percentileChart(distributions)]
    const values = sides.map(({ replicates }) => valuesOf(replicates, gate))
    if ((inBytes || charts.length === 0) && values.flat().length > 0)
      charts.unshift(processChart(values, gate.metric))
    const profile = judgement.profiles?.get(result.name)
    const phases = result.phases.map(({ name, verdict, base: before, head: after, ratio }) => [
      name,
      { text: verdict, tone: VERDICT_TONES[verdict] },
      formatTime(before),
      formatTime(after),
      formatChange(ratio),
    ])
    return sectionHtml(i, `${result.name}: ${result.verdict}${result.sameCode ? ', same code' : ''}`, [
      result.sameCode && SAME_CODE,
      html`<div class="charts">${charts.map((chart) => page.chart(chart))}</div>`,
      phases.length > 0 && tableHtml(['phase', 'verdict', 'base', 'head', 'change'], phases, 2),
      profile && page.flame(flameOf(profile.tree, result.causes)),
    ])
  })
  return page.render(title, [top, sections])
}

/** The interval as a bar, over the band that counts as unchanged. An arrow says that it goes on. */
function intervalSvg({ ratio, low, high, band, verdict }: BenchmarkComparison, reach: number): Html {
  if (ratio === null || low === null || high === null) return html``
  const at = (value: number): number =>
    Math.round(WIDTH / 2 + (WIDTH / 2 - 8) * Math.max(-1, Math.min(1, Math.log(value) / reach)))
  const [left, right] = [at(1 / (1 + band / 100)), at(1 + band / 100)]
  return html`<svg class="${VERDICT_TONES[verdict]}" width="${WIDTH}" height="22" role="img" aria-label="${formatChange(low)} to ${formatChange(high)}">
<rect x="${left}" width="${right - left}" height="22" fill="#8883"/><path d="M${WIDTH / 2} 0v22" stroke="#888"/>
<path d="M${at(low)} 11H${at(high)}" stroke="currentColor" stroke-width="2"/><circle cx="${at(ratio)}" cy="11" r="3.5" fill="currentColor"/>
${Math.log(low) < -reach && html`<path d="M0 11l7-5v10z" fill="currentColor"/>`}${Math.log(high) > reach && html`<path d="M${WIDTH} 11l-7-5v10z" fill="currentColor"/>`}</svg>`
}

/** For bytes, and for a benchmark without percentiles. */
function processChart(sides: number[][], metric: string): Chart {
  const x = Array.from({ length: Math.max(...sides.map(({ length }) => length)) }, (_, i) => i)
  const lines = sides.map((values, side): Line => {
    const sorted = values.toSorted((a, b) => a - b)
    return {
      label: side === 0 ? 'base' : 'head',
      style: side === 0 ? 'crosses' : 'dots',
      values: x.map((i) => rounded(sorted[i])),
    }
  })
  const inBytes = metric === ALLOCATED
  return {
    title: inBytes
      ? 'Bytes allocated a call in each process, fewest first'
      : `The ${metric} of each process, fastest first`,
    xKind: 'index',
    x,
    labels: x.map((i) => String(i + 1)),
    unit: inBytes ? 'bytes' : 'time',
    // A tight scale around nothing but zeros would have no height.
    scale: sides.flat().some((value) => value > 0) ? 'tight' : undefined,
    lines,
  }
}
