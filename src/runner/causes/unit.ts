// Profiles the benchmarks that share their processes, and stores a profile of each for each side.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileStem } from '../../harnesses/names.js'
import { PROFILE_ENDING } from '../../recordings/find-files.js'
import { NS_PER_MS } from '../../runtime/duration.js'
import { uniqueId } from '../../runtime/ids.js'
import { sum } from '../../statistics/descriptive.js'
import type { RunConfig } from '../config.js'
import type { Context } from '../context.js'
import { leavesRoom, pairTimes } from './budget.js'
import { Identities } from './identities.js'
import type { SourceFunction } from './matching.js'
import { profilePair, type Sampled, type SideSamples } from './pair.js'
import { type Change, isLarge, type Profiling } from './plan.js'
import { storedProfile } from './profile-file.js'
import { FrameResolver } from './sources.js'

/** One pair is enough for a large change where it has so many samples, and shows the change's size within this factor. */
const ENOUGH = { samples: 400, factor: 2 }

/** A change is gone where less than this share of it is left, and where what is missing is more than luck. */
const GONE = { share: 1 / 3, luck: 0.06 }

/** Under the profiler, a script that runs whole may take so many times as long as it did. */
const WHOLE_SLOWER = 5

/** What one pair of processes gave. */
interface Taken {
  inlining: boolean
  sides: SideSamples[]
}

/** Stores the profiles, and returns the benchmarks that got none. */
export async function profileUnit(
  changes: Change[],
  profiling: Profiling,
  { pin, profile: requested }: Pick<RunConfig, 'pin' | 'profile'>,
  context: Context,
): Promise<Change[]> {
  const sides = 'sides' in profiling ? profiling.sides : profiling.launches.map(({ script }) => script.side)
  const sources = sides.map(({ tree }) => new FrameResolver(tree, sides[sides.length - 1].tree))
  const { first, taken } = await takePairs(changes, profiling, sources, pin, context)
  const identities = new Identities(sources.map(({ functions }) => functions))
  const missed: Change[] = []
  for (const change of changes) {
    const { name, measured, pairs } = change
    const stretches = stretchesOf(name, taken)
    if (stretches.length === 0) {
      missed.push(change)
      continue
    }
    const note = {
      benchmark: name,
      id: uniqueId(),
      at: Date.now(),
      pairs,
      inlining: taken[0].inlining,
      ...(profiling.wholeMs !== undefined && { shares: true as const }),
    }
    for (const [side, { out }] of sides.entries()) {
      const profile = storedProfile(stretches, side, identities, {
        version: 1,
        ...note,
        measured: measured[side],
        requested: requested || undefined,
        edits: change.changed ? identities.editsAmong(ranFor(change, first[side])) : undefined,
      })
      writeFileSync(join(out, fileStem(name, note.id) + PROFILE_ENDING), JSON.stringify(profile))
    }
  }
  return missed
}

/** Profiles one pair, and a second where causes need it. Those that are `taken` all had the same settings. */
async function takePairs(
  changes: Change[],
  profiling: Profiling,
  sources: FrameResolver[],
  pin: boolean,
  context: Context,
): Promise<{ first: SideSamples[]; taken: Taken[] }> {
  const { length, wholeMs } = profiling
  const callMs = sources.map(
    (_, side) => Math.max(...changes.map(({ measured }) => measured[side])) / NS_PER_MS,
  )
  const open = changes.filter(({ changed }) => changed)
  const patient = { ...context, timeoutMs: Math.max(context.timeoutMs, WHOLE_SLOWER * (wholeMs ?? 0)) }
  const take = async (isFirst: boolean, inlining: boolean): Promise<Taken> => {
    const times = pairTimes(
      length === 'short' && !isFirst ? 'usual' : length,
      changes.length,
      Math.max(...callMs),
    )
    const plan = { callMs, pin: pin && changes[0].pinned, divideTime: () => times }
    const settings = {
      inlining,
      lockstepEngine: pin && sources.length > 1,
      logged: isFirst && open.length > 0,
    }
    return { inlining, sides: await profilePair(profiling, sources, { ...plan, ...settings }, patient) }
  }
  const first = await take(true, false)
  const alone = { first: first.sides, taken: [first] }
  if (wholeMs !== undefined || open.every((change) => isPlain(change, first))) return alone
  // The change may be in what V8 inlines, and then it shows only where V8 does.
  const inlining = open.every((change) => isGone(change, first.sides))
  const timedMs = sum(
    first.sides.flatMap(({ stretches }) => [...stretches.values()].flat()).map(({ ms }) => ms),
  )
  if (!inlining && !leavesRoom(timedMs, changes.length)) return alone
  try {
    const second = await take(false, inlining)
    return { first: first.sides, taken: inlining ? [second] : [first, second] }
  } catch {
    context.signal.throwIfAborted()
    return alone
  }
}

/** For each pair in which all sides came to a benchmark, the stretches of each side. */
function stretchesOf(name: string, taken: Taken[]): Sampled[][][] {
  return taken
    .map(({ sides }) => sides.map(({ stretches }) => stretches.get(name) ?? []))
    .filter((sides) => sides.every(({ length }) => length > 0))
}

/** What ran in a benchmark and its set-up. The earlier tasks count where it was judged with them. */
function ranFor({ name, way }: Change, { ran }: SideSamples): SourceFunction[] {
  const own = ran.findLastIndex(({ benchmark }) => benchmark === name)
  return ran
    .slice(0, own < 0 ? undefined : own + 1)
    .filter(({ benchmark = name }) => benchmark === name || way === 'written')
    .flatMap(({ functions }) => functions)
}

/** Whether one pair shows a change well enough. */
function isPlain(change: Change, pair: Taken): boolean {
  const stretches = stretchesOf(change.name, [pair]).flat(2)
  const samples = sum(stretches.map(({ stacks }) => stacks.length))
  const [expected, seen] = [change.measured, profiledTimes(change, pair.sides)].map(logRatio)
  return (
    isLarge(change) &&
    samples >= ENOUGH.samples &&
    Math.abs(Math.log(seen / expected)) < Math.log(ENOUGH.factor)
  )
}

/** Without inlining both sides are slower, which shrinks a ratio, so the difference has to be gone too. */
function isGone(change: Change, sides: SideSamples[]): boolean {
  const [{ measured }, profiled] = [change, profiledTimes(change, sides)]
  const [expected, seen] = [measured, profiled].map(logRatio)
  const left = Math.max(seen / expected, (profiled[1] - profiled[0]) / (measured[1] - measured[0]))
  return left < GONE.share && Math.abs(expected - seen) > GONE.luck
}

/** Each side's nanoseconds a call under the profiler. */
function profiledTimes({ name }: Change, sides: SideSamples[]): number[] {
  return sides.map(({ stretches }) => {
    const all = stretches.get(name) ?? []
    return (NS_PER_MS * sum(all.map(({ ms }) => ms))) / sum(all.map(({ calls }) => calls))
  })
}

function logRatio([base, head]: number[]): number {
  return Math.log(head / base)
}
