// Whether a benchmark's slowest iterations clearly got slower. One hiccup of the machine multiplies the maximum of a
// process, so the size of a rise proves nothing. The evidence is how many processes of each side reach a level.
import { NS_PER_MS } from '../../runtime/duration.js'
import { median, sum } from '../../statistics/descriptive.js'
import { incompleteBeta } from '../../statistics/student.js'
import type { ComparisonFinding, Move } from '../findings/comparison.js'
import { coveredTime, latencyAt, type Replicate } from '../measurements.js'
import { type GateMetric, isOfTime, metricNamed } from '../metrics.js'
import { costOf, hasRun, iterationsOf } from '../process-figures.js'
import { correctionOf } from './mismatches.js'
import type { Sides } from './pairs.js'
import type { Verdict } from './verdict.js'

type Verdicts = { metric: GateMetric; verdict: Verdict }[]

/** The figures of the tail, with the iterations that a process needs for each to differ from the next. */
const FIGURES = [
  { name: 'p99', percent: 99, fewest: 500 },
  { name: 'p99.9', percent: 99.9, fewest: 5000 },
  { name: 'max', percent: 100, fewest: 20 },
]

/** A process of the base counts as reaching a level where it comes within this factor of it. */
const GAP = 1.5

/** A rise of fewer nanoseconds can come from a small shift in how often the garbage collector runs. */
const LEAST_RISE = { percentile: 0.1 * NS_PER_MS, maximumOrTask: NS_PER_MS }

/** Stalls of one length are further evidence from so many nanoseconds on, and from `fewest` to `most` a process. */
const RECURRING = { leastNs: 10 * NS_PER_MS, fewest: 3, most: 6 }

/** The shares of processes that noise is tried to strike. */
const NOISE_SHARES = Array.from({ length: 49 }, (_, i) => (i + 1) / 50)

/** One finding, for the lowest figure that shows most of the growth. `alpha` is the chance of a false one. */
export function tailGrowth(sides: Sides, verdicts: Verdicts, alpha: number): ComparisonFinding[] {
  const ran = { base: sides.base.filter(hasRun), head: sides.head.filter(hasRun) }
  const all = [...ran.base, ...ran.head]
  const corrections = new Set(all.map(({ measurements }) => correctionOf(measurements)))
  if (ran.base.length === 0 || ran.head.length === 0 || corrections.size > 1) return []
  const slowdown = slowdownOf(ran, verdicts)
  const iterations = Math.min(median(ran.base.map(iterationsOf)), median(ran.head.map(iterationsOf)))
  const moves = FIGURES.filter(({ fewest }) => iterations >= fewest).flatMap(
    (figure) => clearGrowth(ran, figure, slowdown, alpha) ?? [],
  )
  const growthOf = ({ before, after }: Move): number => Math.log(after / before)
  const move = moves.find((each) => 2 * growthOf(each) >= Math.max(...moves.map(growthOf)))
  if (move === undefined) return []
  const gates = verdicts.some(({ metric }) => metric.name === move.metric?.name)
  return [{ code: 'tail-grew', move, gate: gates ? undefined : move.metric?.name }]
}

/** The factor that the tail may follow: that of the median iteration, or of a time that is shown as slower. */
function slowdownOf({ base, head }: Sides, verdicts: Verdicts): number {
  const shown = verdicts.filter(({ metric, verdict }) => isOfTime(metric) && verdict === 'slower')
  const ratios = [metricNamed('p50'), ...shown.map(({ metric }) => metric)].map((metric) => {
    const [before, after] = [base, head].map((side) =>
      median(side.map((each) => costOf(each, metric, 'iterations'))),
    )
    return before > 0 ? after / before : 1
  })
  return Math.max(1, ...ratios)
}

function clearGrowth(
  sides: Sides,
  { name, percent }: (typeof FIGURES)[number],
  slowdown: number,
  alpha: number,
): Move | undefined {
  const [from, to] = [sides.base, sides.head].map((side) =>
    side.map(({ measurements }) => latencyAt(measurements, percent) ?? 0),
  )
  if (from.includes(0) || to.includes(0)) return undefined
  const [before, after] = [median(from), median(to)]
  const isMaximum = percent === 100
  const isTask = sides.head.some(({ turns }) => turns)
  const least = LEAST_RISE[isMaximum || isTask ? 'maximumOrTask' : 'percentile']
  if (after < GAP * slowdown * before || after - slowdown * before < least) return undefined
  const exposure = exposureOf(sides)
  const isClear =
    risesClearly(from, to, slowdown, isMaximum ? exposure : 1, alpha) ||
    (isMaximum && to.some((level) => chanceOfStalls(sides, level, slowdown, exposure) < alpha))
  return isClear ? { metric: metricNamed(name), before, after } : undefined
}

/** Whether there is a level that so many of the head's figures reach, and so few of the base's, that noise is no explanation. */
export function risesClearly(
  from: number[],
  to: number[],
  slowdown: number,
  exposure: number,
  alpha: number,
): boolean {
  const chanceAt = (level: number): number =>
    chanceOfSplit(
      from.map((value) => GAP * slowdown * value >= level),
      to.map((value) => value >= level),
      exposure,
    )
  return to.some((level) => chanceAt(level) < alpha)
}

/** How many times as many chances of a rare delay a process of the head had, by its iterations or their time. */
function exposureOf({ base, head }: Sides): number {
  const timeOf = ({ measurements }: Replicate): number => Number(measurements.totals.dur)
  return Math.max(1, ...[iterationsOf, timeOf].map((of) => median(head.map(of)) / median(base.map(of))))
}

/**
 * The chance that noise strikes so many of the head's processes and so few of the base's, at the share of processes
 * that makes this likeliest, as in Barnard's test. It is 1 unless most of the head's are struck.
 */
function chanceOfSplit(base: boolean[], head: boolean[], exposure: number): number {
  const [spared, struck] = [base.filter((hit) => !hit).length, head.filter(Boolean).length]
  if (2 * struck <= head.length || 2 * spared <= base.length) return 1
  const atLeast = (count: number, of: number, each: number): number =>
    incompleteBeta(each, count, of - count + 1)
  const chances = NOISE_SHARES.map(
    (share) =>
      atLeast(struck, head.length, share) * atLeast(spared, base.length, (1 - share) ** (1 / exposure)),
  )
  return Math.max(...chances)
}

/**
 * The same for stalls of about `lengthNs` that recur, which hiccups of random lengths do not imitate. Each stall of a
 * process after its first might as well have struck the base, and so halves the chance.
 */
function chanceOfStalls({ base, head }: Sides, lengthNs: number, slowdown: number, exposure: number): number {
  if (lengthNs < RECURRING.leastNs) return 1
  const inBase = base.map((each) => delaysIn(each, lengthNs / 2 / slowdown, Infinity) * exposure)
  const inHead = head.map((each) => {
    // Where calls start on schedule, one hiccup delays them by every length up to its own.
    const [shorter, alike] = [0.25, 0.75].map((from) =>
      delaysIn(each, from * lengthNs, (from + 0.5) * lengthNs),
    )
    return alike - 2 * shorter
  })
  const recurs = (count: number): boolean => count >= RECURRING.fewest
  const repeats = sum(inHead.filter(recurs).map((count) => Math.min(count, RECURRING.most) - 1))
  const chance = chanceOfSplit(inBase.map(recurs), inHead.map(recurs), 1)
  return chance === 1 ? 1 : chance / 2 ** repeats
}

/** How many delays in a range of nanoseconds a process met. One delay holds up all the iterations in flight. */
function delaysIn({ measurements: { latency, totals, spans } }: Replicate, from: number, to: number): number {
  const inFlight = Math.round(Number(totals.dur) / (coveredTime(spans) * NS_PER_MS))
  return (latency?.countBetween(from, to) ?? 0) / Math.max(1, inFlight || 1)
}
