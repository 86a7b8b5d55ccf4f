// Profiles the changed benchmarks that share a pair of processes, within the time that they have.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Trees } from '../../baseline/trees.js'
import { fileStem } from '../../harnesses/names.js'
import { PROFILE_ENDING } from '../../recordings/find-files.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { uniqueId } from '../../runtime/ids.js'
import { sum } from '../../statistics/descriptive.js'
import type { Context } from '../context.js'
import { ProfilingBudget } from './budget.js'
import { profilePair, type Sampled, type SideSamples } from './pair.js'
import { type Change, isLarge, type Profiling } from './plan.js'
import { identities, storedProfile } from './profile-file.js'
import { FrameResolver } from './sources.js'

/** More pairs are taken, while there is time, until there are so many with so many samples. */
const ENOUGH = { large: { pairs: 1, samples: 400 }, small: { pairs: 2, samples: 3000 } }

/** A change is gone where less than this share of it is left, and where what is missing is more than luck. */
const GONE = { share: 1 / 3, luck: 0.06 }

export interface UnitOptions {
  profiling: Profiling
  trees: Trees
  pin: boolean
  allowedMs: number
  /** How many times as long a pair may be as one for a single benchmark. */
  scale: number
}

/** What one pair of processes gave. */
interface Taken {
  inlining: boolean
  sides: SideSamples[]
}

/** Stores the profiles of both sides, and returns the benchmarks that got none. It returns nothing where no pair fitted into the time. */
export async function profileUnit(
  changes: Change[],
  options: UnitOptions,
  context: Context,
): Promise<Change[] | undefined> {
  const sides = options.profiling.launches.map(({ script }) => script.side)
  const sources = sides.map(({ role }) => new FrameResolver(role, options.trees))
  const taken = await takePairs(changes, sources, options, context)
  if (taken.length === 0) return undefined
  const identify = identities(sources[0].functions, sources[1].functions)
  const missed: Change[] = []
  for (const change of changes) {
    const { name, measured, pairs } = change
    const stretches = stretchesOf(name, taken)
    if (stretches.length === 0) {
      missed.push(change)
      continue
    }
    const note = { version: 1 as const, benchmark: name, id: uniqueId(), pairs, inlining: taken[0].inlining }
    for (const [side, { out }] of sides.entries()) {
      const profile = storedProfile(stretches, side, identify, { ...note, measured: measured[side] })
      writeFileSync(join(out, fileStem(name, note.id) + PROFILE_ENDING), JSON.stringify(profile))
    }
  }
  return missed
}

/** Profiles pairs while there is time and need. Those that it returns all had the same settings. */
async function takePairs(
  changes: Change[],
  sources: FrameResolver[],
  options: UnitOptions,
  context: Context,
): Promise<Taken[]> {
  const callMs = [0, 1].map((side) => Math.max(...changes.map(({ measured }) => measured[side])) / NS_PER_MS)
  const enough = ENOUGH[changes.every(isLarge) ? 'large' : 'small']
  const { allowedMs, profiling, scale } = options
  const budget = new ProfilingBudget(
    allowedMs,
    Math.max(...callMs),
    profiling.length,
    () => performance.now(),
    scale,
  )
  const late = AbortSignal.timeout(Math.max(0, Math.round(budget.deadline - performance.now())))
  const [{ pinned }] = changes
  const limited = { ...context, signal: AbortSignal.any([context.signal, late]) }
  const settings = {
    profiling,
    deadline: budget.deadline,
    callMs,
    lockstepEngine: options.pin,
    pin: options.pin && pinned,
  }
  let taken: Taken[] = []
  let inlining = false
  const hasEnough = ({ name }: Change): boolean => {
    const pairs = stretchesOf(name, taken)
    return (
      pairs.length >= enough.pairs && sum(pairs.flat(2).map(({ stacks }) => stacks.length)) >= enough.samples
    )
  }
  while (budget.hasRoom && (taken[0]?.inlining !== inlining || !changes.every(hasEnough))) {
    try {
      const divideTime = budget.beginPair(inlining ? 1 : enough.pairs - taken.length)
      const sides = await profilePair(sources, { ...settings, inlining, divideTime }, limited)
      taken = [...taken.filter((pair) => pair.inlining === inlining), { inlining, sides }]
    } catch (error) {
      context.signal.throwIfAborted()
      if (taken.length === 0 && !late.aborted) throw error
      break
    }
    // The change may be in what V8 inlines, and then it shows only where V8 does.
    inlining ||= taken.length === 1 && changes.every((change) => isGone(change, taken[0].sides))
  }
  return taken
}

/** For each pair in which both sides came to a benchmark, the stretches of each side. */
function stretchesOf(name: string, taken: Taken[]): Sampled[][][] {
  return taken
    .map(({ sides }) => sides.map((side) => side.get(name) ?? []))
    .filter((sides) => sides.every(({ length }) => length > 0))
}

/** Without inlining both sides are slower, which shrinks a ratio, so the difference has to be gone too. */
function isGone({ name, measured }: Change, sides: SideSamples[]): boolean {
  const profiled = sides.map((side) => {
    const all = side.get(name) ?? []
    return (NS_PER_MS * sum(all.map(({ ms }) => ms))) / sum(all.map(({ calls }) => calls))
  })
  const [expected, seen] = [measured, profiled].map(([base, head]) => Math.log(head / base))
  const left = Math.max(seen / expected, (profiled[1] - profiled[0]) / (measured[1] - measured[0]))
  return left < GONE.share && Math.abs(expected - seen) > GONE.luck
}
