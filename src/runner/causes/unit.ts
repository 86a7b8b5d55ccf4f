// Profiles the changed benchmarks of one task or script, within the time that they have.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Trees } from '../../baseline/trees.js'
import { fileStem, uniqueId } from '../../harnesses/names.js'
import { NS_PER_MS } from '../../points/duration.js'
import { PROFILE_ENDING } from '../../runs/find-files.js'
import { sum } from '../../statistics/descriptive.js'
import type { Unit } from '../plan.js'
import type { Limits } from '../side.js'
import { profilePair, type Sampled, type SideSamples } from './pair.js'
import { identities, storedProfile } from './profile-file.js'
import { Sources } from './sources.js'
import { Unprofilable } from './turns.js'

/** Of the time, this much is kept for storing, and this much of each pair's for collecting its profiles. */
const RESERVE_MS = { storing: 300, collecting: 350 }

/** The most and the least that a pair gets for its warm-up and its turns, and the warm-up's share of that. */
const PAIR = { mostMs: 2000, leastMs: 700, warmUp: 0.4 }

/** A change of this ratio or more shows in one short pair. Smaller ones get two. */
const LARGE = { ratio: 1.5, turnsMs: 400 }

/** A change is gone where less than this share of it is left, and where what is missing is more than luck. */
const GONE = { share: 1 / 3, luck: 0.06 }

/** What the timed rounds have shown of a benchmark that changed. */
export interface Change {
  name: string
  /** Nanoseconds a call, the base's first. */
  measured: number[]
  pairs: string[]
  warmupCalls: number
  pinned: boolean
}

export interface UnitOptions extends Limits {
  trees: Trees
  pin: boolean
  allowedMs: number
}

/** Stores the profiles of both sides, and returns the benchmarks that got none. It throws where none could. */
export async function profileUnit(unit: Unit, changes: Change[], options: UnitOptions): Promise<Change[]> {
  const deadline = performance.now() + options.allowedMs - RESERVE_MS.storing
  const members = unit.members.toSorted((a, b) => a.script.side.role.localeCompare(b.script.side.role))
  const sources = members.map(({ script }) => new Sources(script.side.role, options.trees))
  const callMs = Math.max(...changes.flatMap(({ measured }) => measured)) / NS_PER_MS
  const tooSlow = new Unprofilable(
    `it takes too long to be profiled in ${Math.round(options.allowedMs / 100) / 10} s`,
  )
  // One call to warm up, and two on each side to compare.
  if (5 * callMs > options.allowedMs - RESERVE_MS.storing - RESERVE_MS.collecting) throw tooSlow
  const isLoop = members[0].task === undefined
  const isLarge = changes.every(({ measured }) => Math.max(...measured) > LARGE.ratio * Math.min(...measured))
  const late = AbortSignal.timeout(Math.max(0, Math.round(deadline - performance.now())))
  const signal = AbortSignal.any([options.signal, late])
  const taken: { inlining: boolean; sides: SideSamples[] }[] = []
  let inlining = false
  let startUpMs = 0
  for (let left = isLarge ? 1 : 2; left > 0; left--) {
    const start = performance.now()
    const leastMs = Math.max(PAIR.leastMs, 5 * callMs)
    if (taken.length > 0 && start + startUpMs + leastMs + RESERVE_MS.collecting > deadline) break
    const divideTime = (): { warmUpMs: number; turnsMs: number } => {
      startUpMs = performance.now() - start
      const allMs = deadline - performance.now() - RESERVE_MS.collecting
      const halfMs = (allMs - startUpMs - RESERVE_MS.collecting) / 2
      // The loops of one script may need all the time to come to the last of them.
      const isSeveral = (members[0].script.recorded?.names.length ?? 1) > 1
      const ms = isSeveral
        ? allMs
        : left > 1 && halfMs > leastMs
          ? halfMs
          : Math.min(allMs, Math.max(PAIR.mostMs, 9 * callMs))
      const warmUpMs = Math.min(PAIR.warmUp * ms, ms - 4 * callMs)
      const enoughMs = isLarge && !isLoop ? Math.max(LARGE.turnsMs, 8 * callMs) : Infinity
      return { warmUpMs, turnsMs: Math.min(ms - warmUpMs, enoughMs) }
    }
    try {
      const [{ warmupCalls, pinned }] = changes
      const threaded = !pinned || members.some(({ script }) => script.recorded?.threaded)
      const plan = { callMs, warmupCalls, pin: options.pin && !threaded, divideTime }
      const settings = { ...options, ...plan, signal, lockstepEngine: options.pin, inlining, deadline }
      taken.push({ inlining, sides: await profilePair(unit.name, members, sources, settings) })
    } catch (error) {
      options.signal.throwIfAborted()
      if (taken.length > 0) break
      throw late.aborted ? tooSlow : error
    }
    // The change may be in what V8 inlines, and then it shows only where V8 does.
    if (taken.length === 1 && changes.every((change) => isGone(change, taken[0].sides))) {
      inlining = true
      left = 2
    }
  }
  const kept = taken.filter((pair) => pair.inlining === taken.at(-1)?.inlining)
  const identify = identities(sources[0].functions, sources[1].functions)
  return changes.filter(({ name, measured, pairs }) => {
    const stretches = kept
      .map(({ sides }) => sides.map((side) => side.get(name) ?? []))
      .filter((sides) => sides.every(({ length }) => length > 0))
    if (stretches.length === 0) return true
    const note = { version: 1 as const, benchmark: name, id: uniqueId(), pairs, inlining: kept[0].inlining }
    for (const [side, { script }] of members.entries()) {
      const profile = storedProfile(stretches, side, identify, { ...note, measured: measured[side] })
      writeFileSync(join(script.side.out, fileStem(name, note.id) + PROFILE_ENDING), JSON.stringify(profile))
    }
    return false
  })
}

function isGone({ name, measured }: Change, sides: SideSamples[]): boolean {
  const callMs = (all: Sampled[] = []): number =>
    sum(all.map(({ ms }) => ms)) / sum(all.map(({ calls }) => calls))
  const expected = Math.log(measured[1] / measured[0])
  const seen = Math.log(callMs(sides[1].get(name)) / callMs(sides[0].get(name)))
  return seen / expected < GONE.share && Math.abs(expected - seen) > GONE.luck
}
