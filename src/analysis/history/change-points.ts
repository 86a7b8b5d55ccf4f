import { mean, median, sum } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'

/** A level must hold for this many runs. Fewer cannot be told from outliers. */
const SHORTEST = 3

/** The least noise that is assumed, and the least step that is reported, in logarithms. */
const LEAST_NOISE = 0.001
const LEAST_STEP = 0.01

/** A value this many deviations from its neighbours' median is an outlier. */
const OUTLIER = 3.3

/**
 * The indices at which a series of logarithms moves to a new level. It is binary segmentation, as E-divisive
 * is, with two changes that suit timings: outliers are set aside first, and each split must pass a t-test
 * corrected for every place that it could have been, which needs no permutations and gives no chance verdicts.
 */
export function findChangePoints(series: number[], alpha: number): number[] {
  if (series.length < 2 * SHORTEST) return []
  // Differences between neighbours show the noise, and a step spoils only one of them.
  const noise = Math.max(
    LEAST_NOISE,
    median(series.slice(1).map((value, i) => Math.abs(value - series[i]))) / 0.9539,
  )
  const kept = series.flatMap((value, i) => {
    const from = Math.max(0, Math.min(i - 2, series.length - 5))
    return Math.abs(value - median(series.slice(from, from + 5))) > OUTLIER * noise ? [] : [i]
  })
  const values = kept.map((i) => series[i])
  const splitOf = (from: number, to: number): number | undefined =>
    bestSplit(values.slice(from, to), alpha / (2 * values.length), from)

  function search(from: number, to: number, depth: number): number[] {
    const split = splitOf(from, to)
    if (split !== undefined) return [...search(from, split, 0), split, ...search(split, to, 0)]
    if (depth === 2 || to - from < 8 * SHORTEST) return []
    // A rise that is later undone hides in the whole, and shows in a half.
    const quarter = Math.floor((to - from) / 4)
    for (const start of [from, from + quarter, to - 2 * quarter]) {
      const [found] = search(start, start + 2 * quarter, depth + 1)
      if (found !== undefined) return [...search(from, found, 0), found, ...search(found, to, 0)]
    }
    return []
  }

  // Each split is judged again between its neighbours, which were not known when it was found.
  const found = search(0, values.length, 0)
  const splits: number[] = []
  for (const i of found.keys()) {
    const split = splitOf(splits.at(-1) ?? 0, found[i + 1] ?? values.length)
    if (split !== undefined) splits.push(split)
  }
  const edges = [0, ...splits.map((split) => kept[split]), series.length]
  return splits.map((_, i) => place(series, edges[i], edges[i + 1], edges[i + 2], noise))
}

/** The split that separates the means best, where that is significant. */
function bestSplit(values: number[], alpha: number, offset: number): number | undefined {
  const { length } = values
  const center = mean(values)
  let best = { at: 0, gain: 0, step: 0 }
  let left = 0
  for (let at = 1; at <= length - SHORTEST; at++) {
    left += values[at - 1] - center
    const step = (left * length) / (at * (length - at))
    if (at >= SHORTEST && left * step > best.gain) best = { at, gain: left * step, step }
  }
  if (Math.abs(best.step) < LEAST_STEP) return undefined
  const spread = Math.max(
    LEAST_NOISE ** 2,
    (sum(values.map((value) => (value - center) ** 2)) - best.gain) / (length - 2),
  )
  return Math.sqrt(best.gain / spread) > studentCritical(alpha, length - 2) ? offset + best.at : undefined
}

/** The likeliest place of a step, with outliers back in, since a run next to a step can look like one. */
function place(series: number[], from: number, guess: number, to: number, noise: number): number {
  const [before, after] = [median(series.slice(from, guess)), median(series.slice(guess, to))]
  const cost = (value: number, level: number): number =>
    Math.min(OUTLIER ** 2, ((value - level) / noise) ** 2)
  let best = { at: guess, total: Infinity }
  let total = 0
  for (let at = Math.ceil((from + guess + 1) / 2); at < (guess + to) / 2; at++) {
    if (total < best.total) best = { at, total }
    total += cost(series[at], before) - cost(series[at], after)
  }
  return best.at
}
