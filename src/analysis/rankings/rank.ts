// The rule for rivals. A run calls it after every round to learn whether to go on, and a summary calls it for the ranks.
import { type Interval, mean } from '../../statistics/descriptive.js'
import type { Benchmark } from '../measurements.js'
import type { Needs } from '../verdicts/metric-comparison.js'
import type { Pair } from '../verdicts/pairs.js'
import { changeOf } from '../verdicts/verdict.js'
import { contrastOver, intervalOf } from './contrast.js'
import { type Field, fieldsOf, type Rival } from './fields.js'

/** The chance that any interval between two rivals of a group misses their true ratio. */
const ALPHA = 0.05

/** Rivals tie unless they differ by more percent than this, since equal code can keep such a gap in every round. */
const TIE_PERCENT = 3

/** A tie is settled once the interval rules out a gap of this many percent. */
const SETTLED_PERCENT = 6

/** Fewer rounds than this settle nothing: their intervals are wide, or narrow by luck. */
const FEWEST_ROUNDS = 8

export interface RankedBenchmark {
  name: string
  /** From 1. Ties share a rank, and the next rank skips as many: 1, 1, 3. */
  rank: number
  /** How many times as long a call takes as the fastest's, with its interval. All three are 1 for the fastest. */
  ratio: number
  low: number
  high: number
}

/** The rivals of one group. */
export interface Ranking {
  group: string
  /** Fastest first. */
  benchmarks: RankedBenchmark[]
}

export interface RankingAssessment {
  ranking: Ranking
  /** The rounds that had all its rivals. */
  rounds: number
  /** The rivals that share a rank only for lack of evidence, in their order. */
  unsettled: string[]
}

/** Ranks each group among `benchmarks`, in the order of the groups' names. */
export function assessRankings(benchmarks: Benchmark[]): RankingAssessment[] {
  return fieldsOf(benchmarks)
    .sort((a, b) => a.group.localeCompare(b.group, 'en', { numeric: true }))
    .map(assessField)
}

/** What would settle all of `assessments`. An unsettled tie is `suspect` until it has had the fewest rounds. */
export function needsOfRankings(assessments: RankingAssessment[]): Needs {
  const lacking = Math.max(0, ...assessments.map(({ rounds }) => FEWEST_ROUNDS - rounds))
  const isOpen = assessments.some(({ unsettled }) => unsettled.length > 0)
  return { pairs: isOpen ? Infinity : lacking, suspect: isOpen && lacking > 0 }
}

/** Goes from the fastest on. A rival takes a new rank where it is proved slower than the first of the rank before. */
function assessField({ group, rivals }: Field): RankingAssessment {
  const alpha = ALPHA / ((rivals.length * (rivals.length - 1)) / 2)
  const levels = new Map(rivals.map((rival) => [rival, levelOf(rival, rivals)]))
  const gap = (from: Rival, to: Rival): number => (levels.get(to) as number) - (levels.get(from) as number)
  const between = (from: Rival, to: Rival): Interval => {
    const estimate = gap(from, to)
    const { low, high } = intervalOf(contrastOver(pairsOf(from, to)), alpha)
    return { estimate, low: Math.min(low, estimate), high: Math.max(high, estimate) }
  }
  const [fastest, ...others] = rivals.toSorted((a, b) => gap(b, a))
  const benchmarks = [{ name: fastest.name, rank: 1, ratio: 1, low: 1, high: 1 }]
  const unsettled = new Set<string>()
  let leader = { rival: fastest, rank: 1 }
  for (const rival of others) {
    const step = between(leader.rival, rival)
    if (changeOf(step, TIE_PERCENT) === 'slower') leader = { rival, rank: benchmarks.length + 1 }
    else if (step.high > Math.log1p(SETTLED_PERCENT / 100)) unsettled.add(leader.rival.name).add(rival.name)
    const { estimate, low, high } = between(fastest, rival)
    const figures = { ratio: Math.exp(estimate), low: Math.exp(low), high: Math.exp(high) }
    benchmarks.push({ name: rival.name, rank: leader.rank, ...figures })
  }
  const rounds = [...fastest.rounds.keys()].filter((id) => others.every((rival) => rival.rounds.has(id)))
  return { ranking: { group, benchmarks }, rounds: rounds.length, unsettled: [...unsettled] }
}

/** A rival's mean contrast with all `rivals`. Trimmed contrasts need not add up, and these least-squares levels do. */
function levelOf(rival: Rival, rivals: Rival[]): number {
  return mean(rivals.map((other) => (other === rival ? 0 : contrastOver(pairsOf(other, rival)).mean)))
}

function pairsOf(first: Rival, second: Rival): Pair[] {
  return [...first.rounds].flatMap(([id, replicate]): Pair[] => {
    const other = second.rounds.get(id)
    return other ? [[replicate, other]] : []
  })
}
