import { formatValue } from '../analysis/metric-values.js'
import type { GateMetric } from '../analysis/metrics.js'
import type { Gate } from '../analysis/verdicts/gate.js'
import {
  type BenchmarkComparison,
  type Judgement,
  type MetricResult,
  resultsOf,
} from '../analysis/verdicts/judgement.js'
import { type Html, html } from '../text/html.js'
import { printable, printableLine } from '../text/printable.js'
import { formatBytes, formatChange } from '../text/units.js'
import { headline } from './headline.js'
import { formatInterval, formatResult, plainRatio } from './metric-view.js'

type Case = Pick<BenchmarkComparison, 'name' | 'verdict'> & { message: string }

/** One test case a benchmark. The headline and the warnings are the suite's output. */
export function renderJunit(judgement: Judgement): string {
  const { comparison, gate, metrics, unmeasured, allocationChanges } = judgement
  const cases: Case[] = [
    ...comparison.benchmarks.map((benchmark) => {
      const showsBytes =
        metrics.some(({ kind }) => kind === 'allocated') || allocationChanges?.has(benchmark.name)
      return {
        ...benchmark,
        message: describe(benchmark, metrics) + (showsBytes ? allocations(benchmark) : ''),
      }
    }),
    ...unmeasured.map((name): Case => ({ name, verdict: 'inconclusive', message: 'not measured' })),
  ]
  const tags = cases.map((each) => tagOf(each, gate))
  const lines = cases.map(({ name, message }, i): Html => {
    const text = xmlText(message)
    const content =
      tags[i] === undefined ? html`<system-out>${text}</system-out>` : html`<${tags[i]} message="${text}"/>`
    return html`    <testcase classname="perfrec" name="${xmlText(name)}">${content}</testcase>\n`
  })
  const count = (tag: string): number => tags.filter((other) => other === tag).length
  const output = [headline(judgement).text, ...comparison.warnings]
    .map((line) => xmlText(printableLine(line)))
    .join('\n')
  return html`<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="perfrec" tests="${tags.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}">
${lines}    <system-out>${output}</system-out>
  </testsuite>
</testsuites>
`.text
}

/** What fails the comparison is a failure or an error, and what neither fails nor passes is skipped. */
function tagOf({ name, verdict }: Case, gate: Gate): string | undefined {
  if (gate.fails(name, verdict)) return verdict === 'failed' ? 'error' : 'failure'
  return verdict === 'unchanged' || verdict === 'faster' ? undefined : 'skipped'
}

function describe(benchmark: BenchmarkComparison, metrics: GateMetric[]): string {
  if (benchmark.sameCode) return `${benchmark.verdict}: same code`
  const isWorst = ({ metric }: MetricResult): number => Number(metric.name === benchmark.metric)
  const parts = resultsOf(benchmark, metrics)
    .sort((a, b) => isWorst(b) - isWorst(a))
    .map((result, i, all) => {
      const { verdict, reason } = result
      const isNew = reason !== null && all.findIndex((other) => other.reason === reason) === i
      return `${verdict}${changeOf(result, metrics)}${isNew ? `: ${reason}` : ''}`
    })
  return [...new Set(parts)].join('; ')
}

function changeOf(result: MetricResult, metrics: GateMetric[]): string {
  const { metric, ratio, base, head } = result
  if (ratio === null) return ''
  return (metric.kind === 'unit' || metric.kind === 'retained') &&
    (base === 0 || head === 0 || metrics.length === 1)
    ? ` ${metric.name} ${formatValue(base, metric)} → ${formatValue(head, metric)}`
    : ` ${formatResult(result, metrics)} (${formatInterval(result)})${boundOf(result)}`
}

/** The bound of a result that it leaves open. */
function boundOf({ verdict, bound, metric }: MetricResult): string {
  return verdict === 'inconclusive' && bound !== null
    ? `, at worst ${formatChange(plainRatio(bound, metric))}`
    : ''
}

function allocations({ base, head }: BenchmarkComparison): string {
  const [before = null, after = null] = [base?.allocated, head?.allocated]
  return before === null || after === null
    ? ''
    : `; allocated ${formatBytes(before)} → ${formatBytes(after)} a call`
}

/** XML cannot hold control characters and two others, even escaped. */
function xmlText(text: string): string {
  return printable(text).replace(/[\ufffe\uffff]/g, '\ufffd')
}
