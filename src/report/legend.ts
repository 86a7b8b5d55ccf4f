import type { GateMetric } from '../analysis/metrics.js'
import { isResource } from '../analysis/resources.js'
import { type Judgement, resultsOf } from '../analysis/verdicts/judgement.js'
import { BOUND_ALPHA } from '../analysis/verdicts/verdict.js'
import { RESOURCE_WORDS } from './wording/resources.js'

/** The last line of a comparison, which says how to read it. */
export function legend(judgement: Judgement): string {
  const { benchmarks, confidence } = judgement.comparison
  const meanings = judgement.metrics.flatMap(worseningOf)
  const meaning =
    meanings.length === 0
      ? ''
      : `Slower means ${judgement.metrics.length > meanings.length ? 'more time, or ' : ''}${meanings.join(', or ')}. `
  const intervals = `${meaning}${limitsOf(judgement)} All intervals hold together with ${confidence * 100}% confidence, and each bound by itself with ${100 - 100 * BOUND_ALPHA}%.`
  if (!benchmarks.some(({ sameCode }) => sameCode)) return intervals
  const same =
    'Benchmarks that ran the same code on both sides got only a short check; --measure-all measures them in full.'
  return benchmarks.some(({ low }) => low !== null) ? `${intervals} ${same}` : same
}

/** Nothing for a time. */
function worseningOf({ kind, name, higherIsBetter }: GateMetric): string[] {
  if (isResource(kind)) return [RESOURCE_WORDS[kind].more]
  return kind === 'unit' || higherIsBetter ? [`${higherIsBetter ? 'lower' : 'higher'} ${name}`] : []
}

function limitsOf({ comparison, metrics }: Judgement): string {
  const results = comparison.benchmarks.flatMap((benchmark) => resultsOf(benchmark, metrics))
  const [{ threshold, band }] = results
  if (results.every((result) => result.threshold === threshold))
    return `Threshold ${threshold}%; unchanged means at most ${band}% worse.`
  const own = new Set(results.map((result) => `${result.threshold}% for ${result.metric.name}`))
  return own.size === new Set(results.map(({ metric }) => metric)).size
    ? `Thresholds ${[...own].join(', ')}; unchanged means at most a point more.`
    : 'Thresholds differ by benchmark; unchanged means at most a point more than its own.'
}
