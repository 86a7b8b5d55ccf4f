import type { LimitCheck } from '../analysis/limits/check.js'
import { formatValue } from '../analysis/metric-values.js'
import type { GateMetric } from '../analysis/metrics.js'
import type { Gate } from '../analysis/verdicts/gate.js'
import {
  type BenchmarkComparison,
  type Judgement,
  type MetricResult,
  resultsOf,
} from '../analysis/verdicts/judgement.js'
import type { Verdict } from '../analysis/verdicts/verdict.js'
import type { JudgedSummary } from '../recordings/summarize.js'
import { type Html, html } from '../text/html.js'
import { printable, printableLine } from '../text/printable.js'
import { formatBytes, formatChange } from '../text/units.js'
import { headline } from './headline.js'
import { formatLimitValue, limitHeadline, statusText } from './limit-view.js'
import { formatInterval, formatResult, plainRatio } from './metric-view.js'
import { limitFindings } from './wording/limits.js'

/** A test case. One without a `tag` passed. */
interface Case {
  name: string
  tag: 'failure' | 'error' | 'skipped' | undefined
  message: string
}

/** One test case a benchmark, and one a limit. The headline and the warnings are the suite's output. */
export function renderJunit(judgement: Judgement): string {
  const { comparison, gate, metrics, unmeasured, allocationChanges, limits = [] } = judgement
  const cases: Case[] = [
    ...comparison.benchmarks.map((benchmark) => {
      const { name, verdict } = benchmark
      const showsBytes = metrics.some(({ kind }) => kind === 'allocated') || allocationChanges?.has(name)
      const message = describe(benchmark, metrics) + (showsBytes ? allocations(benchmark) : '')
      return { name, tag: tagOf(name, verdict, gate), message }
    }),
    ...unmeasured.map((name) => ({ name, tag: tagOf(name, 'inconclusive', gate), message: 'not measured' })),
    ...limits.map(limitCase),
  ]
  return suiteOf(cases, [headline(judgement).text, ...comparison.warnings])
}

/** For a run without a baseline: one test case a benchmark that failed, and one a limit. */
export function renderSummaryJunit(judged: JudgedSummary): string {
  const { summary, gate, checks, failed } = judged
  const failures = summary.benchmarks
    .filter(({ name }) => failed.includes(name))
    .map(({ name, failure }) => ({ name, tag: tagOf(name, 'failed', gate), message: failure ?? 'failed' }))
  const output = [limitHeadline(judged).text, ...summary.findings.map(({ message }) => message)]
  return suiteOf([...failures, ...checks.map(limitCase)], output)
}

function limitCase(check: LimitCheck): Case {
  const { limit, status, excused } = check
  const name = [check.name, limit.text].filter(Boolean).join(': ')
  const message =
    status === 'unchecked'
      ? limitFindings([check])[0].message
      : `${statusText(check)}: ${limit.metric.name} is ${formatLimitValue(check)}`
  if (status === 'holds') return { name, tag: undefined, message }
  return { name, tag: excused ? 'skipped' : status === 'broken' ? 'failure' : 'error', message }
}

function suiteOf(cases: Case[], outputLines: string[]): string {
  const tags = cases.map(({ tag }) => tag)
  const lines = cases.map(({ name, tag, message }): Html => {
    const text = xmlText(message)
    const content =
      tag === undefined ? html`<system-out>${text}</system-out>` : html`<${tag} message="${text}"/>`
    return html`    <testcase classname="perfrec" name="${xmlText(name)}">${content}</testcase>\n`
  })
  const count = (tag: string): number => tags.filter((other) => other === tag).length
  const output = outputLines.map((line) => xmlText(printableLine(line))).join('\n')
  return html`<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="perfrec" tests="${tags.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}">
${lines}    <system-out>${output}</system-out>
  </testsuite>
</testsuites>
`.text
}

/** What fails the comparison is a failure or an error, and what neither fails nor passes is skipped. */
function tagOf(name: string, verdict: Verdict, gate: Gate): Case['tag'] {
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
