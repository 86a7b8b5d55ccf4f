import { mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Benchmark } from '../../analysis/measurements.js'
import { benchmarksIn } from '../../recordings/load.js'
import type { Unit } from '../plan.js'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import { drawEngine, PLAIN_ENGINE } from '../rounds/v8-flags.js'
import { ScriptProcess } from '../script-process.js'
import { collectFiles } from '../script-recordings.js'
import type { Limits } from '../side.js'
import { fileKey } from './matching.js'
import { type FrameResolver, pathOf } from './sources.js'
import { ownPart, type Stack, stacksOf } from './stacks.js'
import { type ProfiledTurnPlan, profileLoops, profileTasks } from './turns.js'

/** V8's profiler puts the time of an inlined function down to its caller, except while that makes a call. */
const NO_INLINING = ['--no-turbo-inlining', '--no-maglev-inlining']

/** A cautious figure for parsing scripts and their source maps, in characters a millisecond. */
const PARSING_SPEED = 1000

/** A script gets this many milliseconds to clean up. */
const CLEAN_UP_MS = 300

export interface PairOptions extends Limits, ProfiledTurnPlan {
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
export type SideSamples = Map<string, Sampled[]>

/** Profiles a unit in one fresh process for each side. All lists have the base first. */
export async function profilePair(
  { name, members }: Unit,
  sources: FrameResolver[],
  options: PairOptions,
): Promise<SideSamples[]> {
  const engine = options.lockstepEngine ? drawEngine() : PLAIN_ENGINE
  const flags = [...engine.flags, ...(options.inlining ? [] : NO_INLINING)]
  const outs = members.map(() => mkdtempSync(join(options.scratch, 'out-')))
  const isLoop = members[0].task === undefined
  const children: ScriptProcess[] = []
  try {
    for (const [side, { script, task }] of members.entries()) {
      const purpose = { task, loop: isLoop ? ('turns' as const) : undefined, profile: true }
      const launch = { ...purpose, out: outs[side], flags, ballast: engine.ballast }
      children.push(new ScriptProcess(script, launch, options))
    }
    const profiles = await (isLoop ? profileLoops : profileTasks)(children, options)
    const texts = await readSources(children, profiles, sources, options.deadline)
    const graceMs = Math.max(0, Math.min(CLEAN_UP_MS, options.deadline - performance.now()))
    await Promise.all(children.map((child) => child.close(graceMs)))
    return await Promise.all(
      profiles.map(async ({ nodes, stretches }, side) => {
        const stacks = stacksOf(nodes, sources[side], texts[side])
        const sampled = stretches.map(({ samples, ...stretch }) => ({
          ...stretch,
          stacks: samples.flatMap((id) => stacks.get(id) ?? []),
        }))
        const { script } = members[side]
        const names = script.recorded?.names ?? [name]
        if (names.length === 1) return new Map([[names[0], sampled]])
        collectFiles(script.side, script.recorded?.elsewhere ?? [], outs[side])
        return byBenchmark(sampled, await benchmarksIn(outs[side]))
      }),
    )
  } finally {
    await Promise.all(children.map((child) => child.close(0)))
    for (const out of outs) rmSync(out, { recursive: true, force: true })
  }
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

/** A recorder does not tell the runner its name, so a stretch is that benchmark's which alone ran at its time. */
function byBenchmark(stretches: Sampled[], benchmarks: Benchmark[]): SideSamples {
  const samples: SideSamples = new Map(benchmarks.map(({ name }) => [name, []]))
  for (const stretch of stretches) {
    const { at = NaN } = stretch
    const running = benchmarks.filter(({ replicates }) =>
      replicates.some(({ measurements }) => measurements.spans.some(([from, to]) => from <= at && at <= to)),
    )
    if (running.length === 1) samples.get(running[0].name)?.push(stretch)
  }
  return samples
}
