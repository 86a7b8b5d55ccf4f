import { ALLOCATED } from '../analysis/allocations.js'
import type { BenchmarkComparison, Judgement } from '../analysis/comparison.js'
import type { Gate } from '../analysis/gate.js'
import { type Html, html } from '../text/html.js'
import { printable } from '../text/printable.js'
import { formatBytes, formatChange } from '../text/units.js'
import { headline } from './headline.js'

type Case = Pick<BenchmarkComparison, 'name' | 'verdict'> & { message: string }

/** One test case a benchmark. The headline and the warnings are the suite's output. */
export function renderJunit(judgement: Judgement): string {
  const { comparison, gate, unmeasured, allocationChanges } = judgement
  const cases: Case[] = [
    ...comparison.benchmarks.map((benchmark) => {
      const showsBytes = gate.metric === ALLOCATED || allocationChanges?.has(benchmark.name)
      return { ...benchmark, message: describe(benchmark) + (showsBytes ? allocations(benchmark) : '') }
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
  const output = [headline(judgement).text, ...comparison.warnings].map(xmlText).join('\n')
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

function describe({ verdict, ratio, low, high, reason, sameCode }: BenchmarkComparison): string {
  if (sameCode) return `${verdict}: same code`
  const change =
    ratio === null ? '' : ` ${formatChange(ratio)} (${formatChange(low)} to ${formatChange(high)})`
  return `${verdict}${change}${reason === null ? '' : `: ${reason}`}`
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
