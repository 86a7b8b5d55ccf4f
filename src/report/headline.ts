import { anyIs } from '../analysis/limits/check.js'
import { isDecided } from '../analysis/verdicts/comparison.js'
import { type BenchmarkComparison, type Judgement, resultsOf } from '../analysis/verdicts/judgement.js'
import { counted } from '../text/lists.js'
import { plural } from '../text/units.js'
import type { Tone } from './blocks.js'
import { limitCounts } from './limit-view.js'

/** A comparison in one line. It says "Passed" only where everything was decided, and every limit holds. */
export function headline(judgement: Judgement): { text: string; tone: Tone } {
  const { comparison, gate, unmeasured, limits = [] } = judgement
  const { benchmarks, warnings } = comparison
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
  const decided = open.length === 0
  const share = `${open.length} of ${benchmarks.length + unmeasured.length}`
  const warned = warnings.length > 0 && plural(warnings.length, 'warning')
  const [broken, unchecked] = [anyIs(limits, 'broken'), anyIs(limits, 'unchecked')]
  const verdictFails =
    benchmarks.some(({ name, verdict }) => gate.fails(name, verdict)) ||
    unmeasured.some((name) => gate.fails(name, 'inconclusive'))
  const line = (lead: string, ...parts: (string | false | undefined)[]): string => {
    const limitsLead = broken || (unchecked && !verdictFails)
    const all = limitsLead ? [limitCounts(limits), ...parts] : [...parts, limitCounts(limits)]
    return `${lead}: ${[...all, warned].filter(Boolean).join('; ')}`
  }
  if (!comparison.passed) {
    const parts = [settled, !decided && `${share} not decided (${counted(open)})`]
    if (!verdictFails) return { text: line(broken ? 'Failed' : 'Not checked', ...parts), tone: 'bad' }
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
