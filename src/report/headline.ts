import { type BenchmarkComparison, isDecided, type Judgement } from '../analysis/verdicts/comparison.js'
import { plural } from '../text/units.js'
import type { Tone } from './blocks.js'

/** A comparison in one line. It says "Passed" only where everything was decided. */
export function headline({ comparison, gate, unmeasured }: Judgement): { text: string; tone: Tone } {
  const { benchmarks, passed, decided, warnings } = comparison
  const label = (benchmark: BenchmarkComparison): string => {
    const { name, verdict, base } = benchmark
    const what = verdict === 'inconclusive' && base?.failed ? 'failed in the base' : verdict
    return gate.isExcused(name, verdict) ? `${what} but report-only` : what
  }
  const settled = counted(benchmarks.filter(isDecided).map(label))
  const open = [
    ...benchmarks.filter((benchmark) => !isDecided(benchmark)).map(label),
    ...unmeasured.map(() => 'not measured'),
  ]
  const share = `${open.length} of ${benchmarks.length + unmeasured.length}`
  const warned = warnings.length > 0 && plural(warnings.length, 'warning')
  const line = (lead: string, ...parts: (string | false)[]): string =>
    `${lead}: ${[...parts, warned].filter(Boolean).join('; ')}`
  if (!passed) {
    const parts = [settled, !decided && `${share} not decided (${counted(open)})`]
    // What made it fail comes first.
    const settledFails = benchmarks.some((each) => isDecided(each) && gate.fails(each.name, each.verdict))
    return { text: line('Failed', ...(settledFails ? parts : parts.reverse())), tone: 'bad' }
  }
  return decided
    ? { text: line('Passed', settled || 'no benchmark'), tone: 'good' }
    : { text: line('Not decided', `${share} (${counted(open)})`, settled), tone: 'unsure' }
}

function counted(labels: string[]): string {
  const counts = new Map<string, number>()
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1)
  return [...counts].map(([label, count]) => `${count} ${label}`).join(', ')
}
