import { isDecided } from '../analysis/verdicts/comparison.js'
import { type BenchmarkComparison, type Judgement, resultsOf } from '../analysis/verdicts/judgement.js'
import { plural } from '../text/units.js'
import type { Tone } from './blocks.js'

/** A comparison in one line. It says "Passed" only where everything was decided. */
export function headline(judgement: Judgement): { text: string; tone: Tone } {
  const { comparison, gate, unmeasured } = judgement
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
  const line = (lead: string, ...parts: (string | false | undefined)[]): string =>
    `${lead}: ${[...parts, warned].filter(Boolean).join('; ')}`
  if (!passed) {
    const parts = [settled, !decided && `${share} not decided (${counted(open)})`]
    // What made it fail comes first.
    const settledFails = benchmarks.some((each) => isDecided(each) && gate.fails(each.name, each.verdict))
    return {
      text: line('Failed', ...(settledFails ? parts : [...parts.reverse(), worstCase(judgement)])),
      tone: 'bad',
    }
  }
  return decided
    ? { text: line('Passed', settled || 'no benchmark'), tone: 'good' }
    : {
        text: line('Not decided', `${share} (${counted(open)})`, settled, worstCase(judgement)),
        tone: 'unsure',
      }
}

/** The highest bound, as in "none is slower by more than 4.2%". It claims nothing for benchmarks without one. */
function worstCase({ comparison, metrics, unmeasured }: Judgement): string | undefined {
  const bounds = comparison.benchmarks
    .filter(({ verdict, sameCode }) => !sameCode && verdict !== 'added' && verdict !== 'removed')
    .flatMap((benchmark) => resultsOf(benchmark, metrics).map(({ bound }) => bound))
  const known = bounds.filter((bound) => bound !== null)
  if (known.length === 0) return undefined
  const highest = known.reduce((a, b) => Math.max(a, b), 1)
  // Rounded up, but not for the last bit of a double.
  const tenths = Math.max(0, Math.ceil(1000 * (highest - 1) - 1e-6))
  const scope = known.length < bounds.length || unmeasured.length > 0 ? 'of those with a bound, ' : ''
  return `${scope}none is slower by more than ${tenths < 1000 ? tenths / 10 : Math.ceil(tenths / 10)}%`
}

function counted(labels: string[]): string {
  const counts = new Map<string, number>()
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1)
  return [...counts].map(([label, count]) => `${count} ${label}`).join(', ')
}
