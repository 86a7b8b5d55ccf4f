// A task's pairs are measured in several ways. This chooses those that its verdict rests on, and the way of the next.
import { NS_PER_MS } from '../../runtime/duration.js'
import { mean, sum, variance } from '../../statistics/descriptive.js'
import type { Replicate } from '../measurements.js'
import { FEWEST_PAIRS } from './needs.js'
import { meanOfTurns, type Pair } from './pairs.js'
import type { Reason } from './reasons.js'

/**
 * As the script is `written`, or so but `apart` from its earlier tasks; or steady, in a process that is `shared` with
 * the script's other tasks, or `alone`.
 */
export type Way = 'written' | 'apart' | 'shared' | 'alone'

/**
 * Two sets of pairs disagree where their logarithmic ratios are further apart than chance puts two single pairs. The
 * margin shrinks as they grow, down to `least`.
 */
const APART = { single: 0.08, least: 0.03 }

/** A run of fewer nanoseconds than this is largely the compiler's, and so both slower and noisier than a steady one. */
const WARM_NS: number = 100 * NS_PER_MS

/** A steady pair did other work than the script's own run where it is so many times faster than that run's end. */
const OTHER_WORK = { warm: 3, cold: 100 }

/** The pairs that it takes: of a cold run as written, to doubt the steady ones, and to confirm a change alone. */
const FEWEST = { cold: 3, steady: 3, alone: 2 }

/** A task that is still far from settled after so many shared pairs is tried alone, where a pair costs so many times more. */
const TRIAL = { after: 12, pairs: 4, needed: 40, cost: 2 }

export interface Choice {
  pairs: Pair[]
  next: Way
  /** Why these are not all pairs, or why they cannot pass. */
  reason?: Extract<Reason, { code: 'as-written' | 'not-run-as-written' | 'only-after-others' }>
  /** The pairs that a verdict needs beside those that settle it: a pass, and a change. */
  owed: Record<'pass' | 'change', { pairs: number; way: Way }>
  /** Whether the next pair would settle a noisy task sooner if it were alone, given how many it `needs`. */
  prefersAlone(needs: number): boolean
}

export interface Evidence {
  ratioOf(pair: Pair): number
  /** The change that these pairs prove, if any. */
  proved(pairs: Pair[]): 'slower' | 'faster' | undefined
}

const isWritten = ([, { conditions }]: Pair): boolean => conditions?.way === 'written'
const isAlone = ([, { conditions }]: Pair): boolean => !conditions?.after

/** There is no choice for what is no task, was measured cold, or was stored without its way. */
export function choosePairs(all: Pair[], evidence: Evidence): Choice | undefined {
  if (!all.some((pair) => isWritten(pair) || pair[1].conditions?.way === 'steady')) return undefined
  const { ratioOf, proved } = evidence
  const { pool, lacksWork, isApart } = poolOf(all)
  const [written, steady] = split(pool, isWritten)
  const [alone, shared] = split(steady, isAlone)
  const company = pool.filter((pair) => !isAlone(pair))
  const ratios = (pairs: Pair[]): number[] => pairs.map(ratioOf)
  const isConfirmable = company.length > 0 && alone.length >= FEWEST.alone
  const claim = isConfirmable ? proved(company) : undefined
  const isDenied = claim !== undefined && mean(ratios(alone)) / mean(ratios(company)) < 0.5
  const isCalmer =
    Math.min(alone.length, shared.length) >= TRIAL.pairs &&
    steady.length >= TRIAL.after + TRIAL.pairs &&
    TRIAL.cost * variance(ratios(alone)) < variance(ratios(shared))
  const isMasked = isConfirmable && shared.length > 0 && gapOf(ratios(alone), ratios(shared)) > 0
  // The shared pairs of a noisy task count until it has enough alone for a verdict.
  const goesAlone = isDenied || isMasked || (isCalmer && alone.length >= FEWEST_PAIRS)
  const chosen = goesAlone ? alone : steady
  const [asWritten, steadily]: Way[] = [
    isApart ? 'apart' : 'written',
    goesAlone || isCalmer || isApart ? 'alone' : 'shared',
  ]
  const none = { pairs: 0, way: asWritten }
  const choice: Choice = {
    pairs: pool,
    next: asWritten,
    owed: { pass: none, change: none },
    prefersAlone: () => false,
  }
  if (written.length === 0) {
    const owed = { pass: { ...none, pairs: 1 }, change: none }
    return { ...choice, next: 'shared', owed, reason: { code: 'not-run-as-written' } }
  }
  if (chosen.length > 0 && gapOf(ratios(written), ratios(chosen)) !== 0) {
    const reason = {
      code: 'as-written',
      why: 'other-change',
      steady: Math.exp(mean(ratios(chosen))),
    } as const
    const next = chosen.length < FEWEST.steady && !lacksWork ? steadily : asWritten
    return { ...choice, pairs: written, next, reason }
  }
  if (lacksWork) return { ...choice, reason: { code: 'as-written', why: 'other-work' } }
  const comparable = goesAlone ? [] : written.filter((pair) => chosen.length < 2 || isWarm(pair))
  return {
    pairs: [...comparable, ...chosen],
    next: steadily,
    reason:
      isDenied && claim === 'slower'
        ? { code: 'only-after-others', ratio: Math.exp(mean(ratios(company))) }
        : undefined,
    owed: {
      pass: { pairs: written.some(isWarm) ? 0 : FEWEST.cold - written.length, way: asWritten },
      change: { pairs: company.length > 0 ? FEWEST.alone - alone.length : 0, way: 'alone' },
    },
    prefersAlone: (needs) =>
      shared.length >= TRIAL.after && alone.length < TRIAL.pairs && needs > TRIAL.needed,
  }
}

/**
 * The pairs that did the work of the script's own run, and whether any steady one did not. Where the task has also
 * run as written without the earlier tasks, because one of those has changed, only its pairs alone count.
 */
function poolOf(all: Pair[]): { pool: Pair[]; lacksWork: boolean; isApart: boolean } {
  const written = all.filter(isWritten)
  const standard = written.find((pair) => !isAlone(pair)) ?? written.at(0)
  if (standard === undefined) return { pool: all, lacksWork: false, isApart: false }
  const most = OTHER_WORK[isWarm(standard) ? 'warm' : 'cold']
  const didWork = (pair: Pair): boolean =>
    (isWritten(pair) && isAlone(pair) === isAlone(standard)) ||
    pair.every((replicate, side) => most * finalMean(replicate) >= finalMean(standard[side]))
  const real = all.filter(didWork)
  const isApart = !isAlone(standard) && real.some((pair) => isWritten(pair) && isAlone(pair))
  return {
    isApart,
    pool: isApart ? real.filter(isAlone) : real,
    lacksWork: all.some((pair) => !isWritten(pair) && !didWork(pair)),
  }
}

/** How far the mean of `own` is above that of `others`, or 0 where chance or the size of the change explains that. */
function gapOf(own: number[], others: number[]): number {
  const [a, b] = [mean(own), mean(others)]
  const margin = Math.max(APART.least, APART.single * Math.sqrt(1 / own.length + 1 / others.length))
  // A lower figure hides no slowdown, so it takes more to count.
  return Math.abs(a - b) > Math.max(a > b ? margin : 2 * margin, Math.abs(a) / 2, Math.abs(b) / 2) ? a - b : 0
}

function isWarm(pair: Pair): boolean {
  return pair.some(({ turns }) => sum(turns?.durations ?? []) >= WARM_NS)
}

/** Nanoseconds a call, in the second half of a process's turns. */
function finalMean({ turns }: Replicate): number {
  if (turns === undefined) return NaN
  const from = Math.floor(turns.calls.length / 2)
  return meanOfTurns({ ...turns, calls: turns.calls.slice(from), durations: turns.durations.slice(from) })
}

function split(pairs: Pair[], test: (pair: Pair) => boolean): [matching: Pair[], others: Pair[]] {
  return [pairs.filter(test), pairs.filter((pair) => !test(pair))]
}
