// Processes that were recorded in different ways, so that a difference between them need not be the code's.
import { median } from '../../statistics/descriptive.js'
import { listed } from '../../text/lists.js'
import { formatCount, formatTime } from '../../text/units.js'
import type { Measurements, Replicate } from '../measurements.js'
import { type GateMetric, isOfOperations, isOfTime } from '../metrics.js'
import { countedBy, hasRun, iterationsOf, operationsPerIteration, thatCounted } from '../process-figures.js'
import { hasMadeUpWallTime } from './idle-loop.js'
import type { Verdict } from './verdict.js'

export interface Mismatch {
  /** The warning, without the benchmark's name. */
  text: string
  /** Whether this verdict, with this logarithmic ratio, may be owed to it, and so cannot stand. */
  invalidates?(verdict: Verdict, estimate: number): boolean
}

type Sides = [base: Replicate[], head: Replicate[]]
type Check = (sides: Sides, metric: GateMetric, threshold: number) => Mismatch | undefined

/** A gauge of workers that moves during a run differs where its peaks are so many times apart. */
const PEAKS_APART = 1.5

/** The share of its value that a bucket spans at the most, with one significant digit. */
const WIDEST_BUCKET = 1 / 16

/** With so many times the iterations, the slowest of them is slower for that reason alone. */
const LONGER = 10

/** Those that bear on this metric. */
export function mismatchesOf(
  base: Replicate[],
  head: Replicate[],
  metric: GateMetric,
  threshold: number,
): Mismatch[] {
  const sides: Sides = [base.filter(hasRun), head.filter(hasRun)]
  if (!isOfTime(metric) || sides.some(({ length }) => length === 0)) return []
  const checks: Check[] = [batching, sampling, trimming, warmUp, workers]
  if (metric.kind === 'percentile') checks.push(correction, coarseness, shortness)
  if (isOfOperations(metric)) checks.push(counting)
  if (metric.kind === 'throughput') checks.push(wallTime)
  return checks.flatMap((check) => check(sides, metric, threshold) ?? [])
}

/** Says how the processes differ, between the sides or within one. Nothing where all are alike. */
function difference(sides: Sides, describe: (measurements: Measurements) => string): string | undefined {
  const ways = sides.map((side) => [...new Set(side.map(({ measurements }) => describe(measurements)))])
  if (new Set(ways.flat()).size === 1) return undefined
  const [base, head] = ways.map((all) =>
    all.length === 1 ? all[0] : listed(all.map((way) => `partly ${way}`)),
  )
  return `${base} in the base, and ${head} in the head`
}

/** The runner chooses how both sides of a pair are timed, and for how long. */
function tookTurns(sides: Sides): boolean {
  return sides.flat().every(({ turns }) => turns !== undefined)
}

export function correctionOf({ corrected, expectedInterval }: Measurements): string {
  return corrected ? `corrected for an interval of ${formatTime(expectedInterval ?? null)}` : 'uncorrected'
}

function correction(sides: Sides): Mismatch | undefined {
  const how = difference(sides, correctionOf)
  if (how === undefined) return undefined
  return {
    text: `its percentiles are ${how}; record all with the same expectedInterval`,
    invalidates: () => true,
  }
}

function batching(sides: Sides): Mismatch | undefined {
  const how = difference(sides, ({ batched }) => (batched ? 'batched' : 'timed one by one'))
  if (how === undefined || tookTurns(sides)) return undefined
  return {
    text: `its calls are ${how}, and only single calls include the cost of the clock; measure both with perfrec run --against`,
  }
}

function sampling(sides: Sides): Mismatch | undefined {
  const how = difference(sides, ({ sampled }) => (sampled ? 'sampled at random' : 'all kept'))
  return how === undefined
    ? undefined
    : { text: `its iterations are ${how}; record all with the same collector` }
}

function trimming(sides: Sides): Mismatch | undefined {
  const how = difference(sides, ({ trimmed }) => (trimmed ? 'trimmed' : 'whole'))
  if (how === undefined) return undefined
  return { text: `its recording is ${how}, so they cover different stretches; raise the cap on its files` }
}

function warmUp(sides: Sides): Mismatch | undefined {
  const how = difference(sides, ({ beforeReset }) => (beforeReset ? 'kept' : 'absent'))
  if (how === undefined) return undefined
  return { text: `iterations from before a reset() are ${how}; run a warm-up without the recorder` }
}

function workers(sides: Sides): Mismatch | undefined {
  // A gauge that was never set is 0, and says nothing.
  const known = sides.map((side) => side.filter(({ measurements }) => measurements.workers?.[1])) as Sides
  const ranges = known.map((side) =>
    side.flatMap(({ measurements: { workers } }) => (workers ? [workers] : [])),
  )
  if (ranges.some(({ length }) => length === 0)) return undefined
  const [base, head] = ranges.map((side) => median(side.map(([, max]) => max)))
  const how = ranges.flat().every(([min, max]) => min === max)
    ? difference(known, ({ workers }) => String(workers?.[1]))
    : Math.max(base / head, head / base) >= PEAKS_APART
      ? `up to ${base} in the base, and up to ${head} in the head`
      : undefined
  return how === undefined
    ? undefined
    : { text: `its workers are ${how}, so the load differs; record all with as many` }
}

function coarseness(sides: Sides, _: GateMetric, threshold: number): Mismatch | undefined {
  const widths = sides.map((side) => side.reduce((most, each) => Math.max(most, bucketWidthOf(each)), 0))
  const coarse = ['base', 'head'].filter((_, i) => 100 * widths[i] > Math.max(1, threshold / 2))
  if (coarse.length === 0) return undefined
  const width = Math.max(...widths)
  return {
    text: `the histogram of the ${coarse.join(' and the ')} rounds its percentiles up by as much as ${Math.ceil(100 * width)}%; record with more digits`,
    invalidates: (_, estimate) =>
      coarse.length === 1 && Math.abs(estimate) < Math.log1p(threshold / 100) + width,
  }
}

/** As a share of the value. A histogram's lowest bucket shows it: `min` is its one end, and its value the other. */
function bucketWidthOf({ measurements: { latency } }: Replicate): number {
  if (latency === undefined || latency.count === 0 || latency.min <= 0) return 0
  return Math.min(WIDEST_BUCKET, latency.percentile(50 / latency.count) / latency.min - 1)
}

function shortness(sides: Sides, metric: GateMetric): Mismatch | undefined {
  const counts = sides.map((side) => Math.round(median(side.map(iterationsOf))))
  const fewest = Math.min(...counts)
  const isSlowest = metric.kind === 'percentile' && fewest * (100 - metric.percent) < 100
  if (!isSlowest || Math.max(...counts) < LONGER * fewest || tookTurns(sides)) return undefined
  const [base, head] = counts.map(formatCount)
  return {
    text: `a process has ${base} iterations in the base and ${head} in the head, and the ${metric.name} of so few is just their slowest; record as many on both sides`,
  }
}

function counting(sides: Sides): Mismatch | undefined {
  const how = difference(sides, ({ totals }) => (totals.ops > 0 ? 'counted' : 'not counted'))
  if (how === undefined) return undefined
  const [base, head] = sides.map((side) => side.map(operationsPerIteration))
  // A head that stopped counting may have stopped succeeding.
  const stopped = head.includes(0) && !base.includes(0)
  const leftOut = countedBy(thatCounted(...sides).flat()) === 'operations'
  if (!stopped && !leftOut && [...base, ...head].every((each) => each === 0 || each === 1)) return undefined
  const outcome = leftOut
    ? 'the processes without any are left out'
    : 'iterations stand in for them on both sides; call incOperations in all'
  return {
    text: `its operations are ${how}, so ${outcome}`,
    invalidates: (verdict) => stopped && verdict !== 'slower',
  }
}

function wallTime(sides: Sides): Mismatch | undefined {
  if (!sides.some(hasMadeUpWallTime)) return undefined
  return {
    text: 'its iterations all ended at about one time, so its throughput may be only that of a loop which gave their durations; give their times with setTime, or gate on time-per-op',
  }
}
