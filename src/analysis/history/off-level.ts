// A new level takes three runs to show. Until then, a regression is only a run or two that lie far off.
import { median } from '../../statistics/descriptive.js'
import { studentCritical } from '../../statistics/student.js'

/** A level is the median of at least so many runs, and of at most so many. */
const LEVEL_RUNS = { fewest: 3, most: 30 }

/** At most so many runs are looked at as the latest. */
const MOST_LATEST = 5

/** Less than this is never far, in logarithms. */
const LEAST_DISTANCE = Math.log(1.1)

/** A single run must be so many times as far off as the series' own earlier outliers, but for the worst. */
const PAST_OUTLIERS = 1.5

/** The median size of a normal variable, and of the difference of two, in standard deviations. */
const MEDIAN_SIZE = { one: 0.6745, difference: 0.9539 }

/**
 * Where the last values of a series of logarithms all lie far to one side of their level: the index at which
 * they start, and that of the first value of the level. `since` is where the series last shifted.
 */
export function findOffLevel(
  series: number[],
  since: number,
  alpha: number,
): { level: number; start: number } | undefined {
  const earliest = Math.max(since + LEVEL_RUNS.fewest, series.length - MOST_LATEST)
  for (let start = earliest; start < series.length; start++) {
    const level = Math.max(since, start - LEVEL_RUNS.most)
    const center = median(series.slice(level, start))
    const distances = series.slice(since, start).map((value) => Math.abs(value - center))
    const steps = series.slice(1, start).map((value, i) => Math.abs(value - series[i]))
    const noise = Math.max(median(distances) / MEDIAN_SIZE.one, median(steps) / MEDIAN_SIZE.difference)
    // A median of sizes is as sure as a standard deviation of about half as many values.
    const byChance = studentCritical(alpha, start / 2) * noise * Math.sqrt(1 + 1.6 / (start - level))
    const latest = series.slice(start).map((value) => value - center)
    const usual = latest.length === 1 ? PAST_OUTLIERS * distances.sort((a, b) => b - a)[1] : 0
    const limit = Math.max(LEAST_DISTANCE, byChance, usual)
    if (latest.every((off) => off > limit) || latest.every((off) => off < -limit)) return { level, start }
  }
  return undefined
}
