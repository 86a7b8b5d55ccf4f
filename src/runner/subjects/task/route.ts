// What a task's rounds so far have shown, and so how its next one is run.

import type { Needs } from '../../../analysis/verdicts/metric-comparison.js'
import { mayDiffer } from '../../../analysis/verdicts/resource-change.js'
import type { Way } from '../../../analysis/verdicts/ways.js'
import { sum } from '../../../statistics/descriptive.js'
import type { ScriptFailure } from '../../script-failure.js'
import type { RoundSettings } from '../kind.js'
import { CountingFailure, type Timed, type Wish } from './timing.js'
import type { Pace } from './turn-length.js'
import { Weighings } from './weighings.js'

/** Unless they gate, allocations are counted in so many rounds: by what that adds to a round, or where the sides differ. */
const COUNTED_ROUNDS = { dear: 1, cheap: 3, differing: 5 }

/** Counting is dear for a call of this many milliseconds, and in the short rounds of a shared process. */
const DEAR_MS = 100

/** Results are read in so many rounds, which shows whether they are repeatable. */
const READ_ROUNDS = 6

/** A failure that a task got round by being measured in another way. */
export interface Detour {
  by: 'not-counting' | 'as-written' | 'alone'
  error: ScriptFailure
}

export function isAsWritten(way: Way): boolean {
  return way === 'written' || way === 'apart'
}

export class Route {
  /** Whether it uses other threads or processes, and so needs the machine to itself. */
  threaded = false
  /** Whether a round as written is under way. */
  isWriting = false
  readonly weighings: Weighings
  private readonly settings: RoundSettings
  private readonly isCompared: boolean
  /** Whether its script has tasks before it. */
  private readonly hasEarlier: boolean
  private paces: Pace[] | undefined
  private counted = false
  private countsLeft = true
  private countedRounds = 0
  private rounds = 0
  private hasRunAsWritten = false
  private hasTriedApart = false
  private readonly detours: Set<Detour['by']> = new Set()
  private untold: Detour[] = []

  constructor(settings: RoundSettings, isCompared: boolean, hasEarlier: boolean) {
    this.settings = settings
    this.isCompared = isCompared
    this.hasEarlier = hasEarlier
    this.weighings = new Weighings(settings)
  }

  /** The way of its next round, and how many it needs. `followsSlower` tells whether an earlier task is slower. */
  next(needs: Needs, followsSlower: () => boolean): { way: Way; needed: number } {
    const { brief, cold, isolate } = this.settings
    const isAlone = isolate || cold || !this.isCompared || this.detours.has('alone')
    const isOnlyWritten = brief || cold || this.detours.has('as-written')
    const isFirst = this.isCompared && !this.hasRunAsWritten && !this.isWriting
    if (needs.contested && !isAlone && !this.hasTriedApart && followsSlower())
      return { way: 'apart', needed: Math.max(1, needs.pairs) }
    const needed = isOnlyWritten && needs.confirming ? 0 : needs.pairs
    const wanted = needs.way ?? 'shared'
    if (isOnlyWritten || isFirst || (isAsWritten(wanted) && this.hasRunAsWritten))
      return { way: isAlone || wanted === 'apart' ? 'apart' : 'written', needed }
    return { way: isAlone || this.threaded || wanted === 'alone' ? 'alone' : 'shared', needed }
  }

  /** `counted` is whether its script fixes the number of its calls, and `folders` are those of the sides. */
  wish(way: Way, counted: boolean, folders: string[] = []): Wish {
    const { gate, brief, isolate, mostRounds, cold } = this.settings
    this.counted = counted
    const gatesOnBytes = gate.restsOn('allocated')
    // The calls that count are not the script's, so a run as written has them only where no other will.
    const isOnlyChance = !counted && !cold && (brief || mostRounds === 1 || this.detours.has('as-written'))
    const isDue = gatesOnBytes || (this.countsLeft && (!isAsWritten(way) || isOnlyChance))
    const how = brief && !gatesOnBytes ? 'roughly' : 'precisely'
    const counts = isDue && !this.detours.has('not-counting')
    return {
      paces: this.paces,
      inStep: this.isCompared && !isolate && !this.threaded,
      countAllocations: counts ? how : undefined,
      extras: {
        lookForGrowth: counts && this.weighings.wantsLook,
        // To read a result may run the project's code, which would warm it.
        readResults: !brief && !cold && this.rounds < READ_ROUNDS ? folders : undefined,
      },
    }
  }

  /** Enters a round's result. It returns the detours that this is the first success of. */
  enter(way: Way, { results, paces, threaded }: Timed): Detour[] {
    this.rounds++
    this.hasRunAsWritten ||= isAsWritten(way)
    this.hasTriedApart ||= way === 'apart'
    // A task with threads is warmed in another way, which finds its own paces.
    this.paces = threaded && !this.threaded && this.isCompared ? undefined : (paces ?? this.paces)
    this.threaded ||= threaded
    if (results.some(({ allocation }) => allocation) || !isAsWritten(way))
      this.countsLeft &&=
        this.settings.group === undefined &&
        ++this.countedRounds < roundsToCount(results, this.isCompared && !this.settings.isolate)
    const proved = this.untold.filter(({ by }) => by !== 'as-written' || isAsWritten(way))
    this.untold = this.untold.filter((detour) => !proved.includes(detour))
    return proved
  }

  /** Whether another way gets round a failure. `after` is how many tasks had run before it. */
  avoids(way: Way, error: ScriptFailure, after: number): boolean {
    if (error instanceof CountingFailure) return this.take('not-counting', error)
    // The script may have inputs for just its own calls, or the task may need the earlier ones.
    if (!isAsWritten(way)) return (this.counted || this.hasEarlier) && this.take('as-written', error)
    if (way === 'apart' && this.hasEarlier && !this.detours.has('alone') && !this.hasTriedApart) {
      this.hasTriedApart = true
      return true
    }
    // Only an error of its own calls or hooks is surely its own.
    return after > 0 && error.failure.kind !== 'threw' && this.take('alone', error)
  }

  private take(by: Detour['by'], error: ScriptFailure): true {
    if (!this.detours.has(by)) this.untold.push({ by, error })
    this.detours.add(by)
    return true
  }
}

function roundsToCount(results: Timed['results'], isShared: boolean): number {
  const bytes = results.map(({ allocation }) => (allocation ? allocation.bytes / allocation.calls : 0))
  if (mayDiffer(Math.min(...bytes), Math.max(...bytes), 'allocated')) return COUNTED_ROUNDS.differing
  const isCheap = results.every(
    ({ turns }) => sum(turns.map(({ busyMs, calls }) => busyMs - DEAR_MS * calls)) < 0,
  )
  return COUNTED_ROUNDS[isCheap && !isShared ? 'cheap' : 'dear']
}
