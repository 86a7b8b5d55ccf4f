import { groupBy } from '../../interchange/groups.js'
import type { Context } from '../context.js'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import { withProcesses } from '../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../rounds/v8-flags.js'
import type { ScriptProcess } from '../script-process.js'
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
    const children = profiling.launches.map(({ script, purpose }, i) =>
      start(script, { purpose, out: outs[i], flags, ballast }),
    )
    const profiles = await profiling.profile(children, options)
    const texts = await readSources(children, profiles, sources, deadline)
    const graceMs = Math.max(0, Math.min(CLEAN_UP_MS, deadline - performance.now()))
    await Promise.all(children.map((child) => child.close(graceMs)))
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

/** Reads the scripts that either side was found in, from both, and gives their texts by id. */
async function readSources(
  children: ScriptProcess[],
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
    children.map(async (child, side) => {
      const ids = wanted.flatMap((script) => (script.side === side ? [script.id] : []))
      return (await child.ask({ type: 'sources', scripts: ids }, 'sources')).texts
    }),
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
