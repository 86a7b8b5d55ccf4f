import type { Comparison } from '../analysis/comparison.js'
import { type Html, html } from '../text/html.js'
import { printable } from '../text/printable.js'
import { formatChange } from '../text/units.js'

/** One test case a benchmark. `slower` is a failure, `failed` an error, and one without a verdict is skipped. */
export function renderJunit({ benchmarks }: Comparison): string {
  const tags = benchmarks.map(
    ({ verdict }) =>
      ({ slower: 'failure', failed: 'error', faster: '', unchanged: '' })[verdict as string] ?? 'skipped',
  )
  const cases = benchmarks.map(({ name, verdict, ratio, low, high, reason }, i): Html => {
    const change =
      ratio === null ? '' : ` ${formatChange(ratio)} (${formatChange(low)} to ${formatChange(high)})`
    const message = xmlText(`${verdict}${change}${reason === null ? '' : `: ${reason}`}`)
    const content =
      tags[i] === '' ? html`<system-out>${message}</system-out>` : html`<${tags[i]} message="${message}"/>`
    return html`    <testcase classname="perfrec" name="${xmlText(name)}">${content}</testcase>\n`
  })
  const count = (tag: string): number => tags.filter((other) => other === tag).length
  return html`<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="perfrec" tests="${tags.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}">
${cases}  </testsuite>
</testsuites>
`.text
}

/** XML cannot hold control characters and two others, even escaped. */
function xmlText(text: string): string {
  return printable(text).replace(/[\ufffe\uffff]/g, '\ufffd')
}
