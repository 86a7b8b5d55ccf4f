import { groupBy } from '../../interchange/groups.js'
import type { Context } from '../context.js'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import { castsOf } from '../rounds/order.js'
import { withProcesses } from '../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../rounds/v8-flags.js'
import type { ScriptProcess } from '../script-process.js'
import type { PairTimes } from './budget.js'
import { fileKey } from './matching.js'
import type { ProfilePlan, Profiling } from './plan.js'
import { type FrameResolver, pathOf } from './sources.js'
import { ownPart, type Stack, stacksOf } from './stacks.js'

/** V8's profiler puts the time of an inlined function down to its caller, except while that makes a call. */
const NO_INLINING = ['--no-turbo-inlining', '--no-maglev-inlining']

/** A cautious figure for parsing scripts and their source maps, in characters a millisecond. */
const PARSING_SPEED = 1000

/** A script gets this many milliseconds to clean up. */
const CLEAN_UP_MS = 300

export interface PairOptions extends ProfilePlan {
  profiling: Profiling
  /** Whether V8 gets lockstep's settings. */
  lockstepEngine: boolean
  inlining: boolean
  /** When all must be done. */
  deadline: number
}

/** Calls in a row, with the samples that were taken in them. */
export interface Sampled extends ProfiledCalls {
  stacks: Stack[]
}

/** What one process did, by benchmark. */
export type SideSamples = Map<string | undefined, Sampled[]>

/** Profiles each side in one fresh process. All lists have the base's first. */
export function profilePair(
  sources: FrameResolver[],
  options: PairOptions,
  context: Context,
): Promise<SideSamples[]> {
  const { profiling, deadline } = options
  const { ballast, flags: engine } = options.lockstepEngine ? drawEngine() : PLAIN_ENGINE
  const flags = [...engine, ...(options.inlining ? [] : NO_INLINING)]
  return withProcesses(context, async ({ start, folder }) => {
    const outs = profiling.launches.map(folder)
    const casts = castsOf(profiling.launches.map(({ script }) => script))
    const children: ScriptProcess[] = []
    const profiles: Profiled[] = []
    const kept: Record<string, string>[] = []
    const ask: AskSources = async (side, ids) =>
      kept[side] ?? (await children[side].ask({ type: 'sources', scripts: ids }, 'sources')).texts
    const close = (child: ScriptProcess): Promise<void> =>
      child.close(Math.max(0, Math.min(CLEAN_UP_MS, deadline - performance.now())))
    const shares = sharesOf(options.divideTime, casts.length)
    for (const [i, arms] of casts.entries()) {
      for (const arm of arms) {
        const { script, purpose } = profiling.launches[arm]
        children[arm] = start(script, { purpose, out: outs[arm], flags, ballast })
      }
      const cast = { children: arms.map((arm) => children[arm]), arms }
      const own = await profiling.profile(cast, { ...options, divideTime: shares[i] })
      for (const [j, arm] of arms.entries()) profiles[arm] = own[j]
      if (i === casts.length - 1) break
      // It has to end before the other side shows which of its scripts matter.
      kept[arms[0]] = await ask(arms[0], Object.keys(own[0].scripts))
      await close(children[arms[0]])
    }
    const texts = await readSources(ask, profiles, sources, deadline)
    await Promise.all(children.map(close))
    return Promise.all(
      profiles.map(async ({ nodes, stretches }, i) => {
        const stacks = stacksOf(nodes, sources[i], texts[i])
        const sampled = stretches.map(({ samples, ...stretch }) => ({
          ...stretch,
          stacks: samples.flatMap((id) => stacks.get(id) ?? []),
        }))
        return groupBy(sampled, await profiling.namer(i, outs[i]))
      }),
    )
  })
}

/** Divides a pair's time between so many processes that run one after the other. */
function sharesOf(divideTime: () => PairTimes, count: number): (() => PairTimes)[] {
  let times: PairTimes | undefined
  return Array.from({ length: count }, (_, i) => () => {
    times ??= divideTime()
    const now = performance.now()
    return {
      warmUpMs: times.warmUpMs / count,
      turnsMs: times.turnsMs / count,
      latest: now + (times.latest - now) / (count - i),
    }
  })
}

/** Gives the texts of a side's scripts, by id. */
type AskSources = (side: number, ids: string[]) => Promise<Record<string, string>>

/** Reads the scripts that either side was found in, from both, and gives their texts by id. */
async function readSources(
  ask: AskSources,
  profiles: Profiled[],
  sources: FrameResolver[],
  deadline: number,
): Promise<Record<string, string>[]> {
  const scripts = profiles.flatMap(({ scripts: urls, nodes }, side) => {
    const ran = new Set(nodes.map(({ callFrame }) => callFrame.scriptId))
    return Object.entries(urls).flatMap(([id, url]) => {
      const path = pathOf(url)
      if (path === undefined ? url !== '' || !ran.has(id) : ownPart(path) !== undefined) return []
      return [{ side, id, path, key: path && fileKey(sources[side].fileOf(path)), ran: ran.has(id) }]
    })
  })
  const keys = new Set(scripts.flatMap(({ ran, key }) => (ran ? [key] : [])))
  const wanted = scripts.filter(({ side, path, key }) => keys.has(key) && !(path && sources[side].has(path)))
  const texts = await Promise.all(
    profiles.map((_, side) =>
      ask(
        side,
        wanted.flatMap((script) => (script.side === side ? [script.id] : [])),
      ),
    ),
  )
  const files = [...keys]
    .map((key) => wanted.filter((script) => key !== undefined && script.key === key))
    .map((copies) => ({
      copies,
      size: copies.reduce((size, { side, id }) => size + texts[side][id].length, 0),
    }))
  for (const { copies, size } of files.sort((a, b) => a.size - b.size)) {
    // A file is parsed on both sides or on neither, so that its functions have the same names.
    const affordable = performance.now() + size / PARSING_SPEED < deadline
    for (const { side, id, path } of copies)
      sources[side].add(path as string, affordable ? texts[side][id] : undefined)
  }
  return texts
}
