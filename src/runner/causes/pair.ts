import { groupBy } from '../../interchange/groups.js'
import type { Context } from '../context.js'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import { castsOf } from '../rounds/order.js'
import { withProcesses } from '../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../rounds/v8-flags.js'
import type { ScriptProcess } from '../script-process.js'
import type { PairTimes } from './budget.js'
import { NO_INLINING } from './inlining.js'
import type { SourceFunction } from './matching.js'
import type { PairOptions, Profiling, ScriptProfiling } from './plan.js'
import { loggingFunctions } from './ran.js'
import { type AskSources, readSources } from './read-sources.js'
import { type FrameResolver, pathOf } from './sources.js'
import { type Stack, stacksOf } from './stacks.js'

/** A script gets this many milliseconds to clean up. */
const CLEAN_UP_MS = 300

/** Calls in a row, with the samples that were taken in them. */
export interface Sampled extends ProfiledCalls {
  stacks: Stack[]
}

/** What one process did. */
export interface SideSamples {
  /** By benchmark. */
  stretches: Map<string | undefined, Sampled[]>
  /** The parts of its life in their order, with the functions that ran of the scripts that were parsed. */
  ran: { benchmark?: string; functions: SourceFunction[] }[]
}

/** Profiles each side in one fresh process. All lists have the base's first. */
export async function profilePair(
  profiling: Profiling,
  sources: FrameResolver[],
  options: PairOptions,
  context: Context,
): Promise<SideSamples[]> {
  if ('launches' in profiling) return profileScripts(profiling, sources, options, context)
  const taken = await profiling.sample(options, context)
  const profiles = taken.map(({ profile }) => profile)
  const texts = await readSources(async (side) => taken[side].texts, profiles, sources)
  return profiles.map((profile, i) => samplesOf(profile, sources[i], texts[i], ({ task }) => task))
}

function profileScripts(
  profiling: ScriptProfiling,
  sources: FrameResolver[],
  options: PairOptions,
  context: Context,
): Promise<SideSamples[]> {
  const { ballast, flags: engine } = options.lockstepEngine ? drawEngine() : PLAIN_ENGINE
  const flags = [...engine, ...(options.inlining ? [] : NO_INLINING)]
  const within = loggingFunctions(options.logged)
  return withProcesses(context, async ({ start, folder }) => {
    const outs = profiling.launches.map(folder)
    const casts = castsOf(profiling.launches.map(({ script }) => script))
    const children: ScriptProcess[] = []
    const profiles: Profiled[] = []
    const kept: Record<string, string>[] = []
    const ask: AskSources = async (side, ids) =>
      kept[side] ?? (await children[side].ask({ type: 'sources', scripts: ids }, 'sources')).texts
    const close = (child: ScriptProcess): Promise<void> => child.close(CLEAN_UP_MS)
    const divideTime = (): PairTimes => {
      const { warmUpMs, turnsMs } = options.divideTime()
      return { warmUpMs: warmUpMs / casts.length, turnsMs: turnsMs / casts.length }
    }
    for (const [i, arms] of casts.entries()) {
      for (const arm of arms) {
        const { script, purpose } = profiling.launches[arm]
        children[arm] = start(script, { purpose, out: outs[arm], flags, ballast, tracing: { within } })
      }
      const cast = { children: arms.map((arm) => children[arm]), arms }
      const own = await profiling.profile(cast, { ...options, divideTime })
      for (const [j, arm] of arms.entries()) profiles[arm] = own[j]
      if (i === casts.length - 1) break
      // It has to end before the other side shows which of its scripts matter.
      kept[arms[0]] = await ask(arms[0], Object.keys(own[0].scripts))
      await close(children[arms[0]])
    }
    const texts = await readSources(ask, profiles, sources)
    await Promise.all(children.map(close))
    const namers = await Promise.all(outs.map((out, i) => profiling.namer(i, out)))
    return profiles.map((profile, i) => samplesOf(profile, sources[i], texts[i], namers[i]))
  })
}

/** `nameOf` tells whose calls a stretch has. */
function samplesOf(
  { nodes, stretches, scripts, ran = [] }: Profiled,
  sources: FrameResolver,
  texts: Record<string, string>,
  nameOf: (calls: ProfiledCalls) => string | undefined,
): SideSamples {
  const stacks = stacksOf(nodes, sources, texts)
  const sampled = stretches.map(({ samples, ...stretch }) => ({
    ...stretch,
    stacks: samples.flatMap((id) => stacks.get(id) ?? []),
  }))
  const parts = ran.map(({ task, scripts: ranges }) => ({
    benchmark: task === undefined ? undefined : nameOf({ task, calls: 0, ms: 0 }),
    functions: Object.entries(ranges).flatMap(([id, own]) =>
      sources.functionsAt(pathOf(scripts[id] ?? ''), own),
    ),
  }))
  return { stretches: groupBy(sampled, nameOf), ran: parts }
}
