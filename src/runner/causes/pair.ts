import { groupBy } from '../../interchange/groups.js'
import type { Context } from '../context.js'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import { castsOf } from '../rounds/order.js'
import { withProcesses } from '../rounds/processes.js'
import { drawEngine, PLAIN_ENGINE } from '../rounds/v8-flags.js'
import type { ScriptProcess } from '../script-process.js'
import type { PairTimes } from './budget.js'
import type { SourceFunction } from './matching.js'
import type { ProfilePlan, Profiling } from './plan.js'
import { LOG_FUNCTIONS } from './ran.js'
import { type AskSources, readSources } from './read-sources.js'
import { type FrameResolver, pathOf } from './sources.js'
import { type Stack, stacksOf } from './stacks.js'

/** V8's profiler puts the time of an inlined function down to its caller, except while that makes a call. */
const NO_INLINING = ['--no-turbo-inlining', '--no-maglev-inlining']

/** A script gets this many milliseconds to clean up. */
const CLEAN_UP_MS = 300

export interface PairOptions extends ProfilePlan {
  profiling: Profiling
  /** Whether V8 gets lockstep's settings. */
  lockstepEngine: boolean
  inlining: boolean
  /** Whether the processes log which functions run. */
  logged: boolean
}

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
export function profilePair(
  sources: FrameResolver[],
  options: PairOptions,
  context: Context,
): Promise<SideSamples[]> {
  const { profiling, logged } = options
  const { ballast, flags: engine } = options.lockstepEngine ? drawEngine() : PLAIN_ENGINE
  const flags = [...engine, ...(options.inlining ? [] : NO_INLINING)]
  const within = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => ({
    ...env,
    [LOG_FUNCTIONS]: logged ? '1' : undefined,
  })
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
    return Promise.all(
      profiles.map(async ({ nodes, stretches, scripts, ran = [] }, i) => {
        const stacks = stacksOf(nodes, sources[i], texts[i])
        const sampled = stretches.map(({ samples, ...stretch }) => ({
          ...stretch,
          stacks: samples.flatMap((id) => stacks.get(id) ?? []),
        }))
        const nameOf = await profiling.namer(i, outs[i])
        const parts = ran.map(({ task, scripts: ranges }) => ({
          benchmark: task === undefined ? undefined : nameOf({ task, calls: 0, ms: 0 }),
          functions: Object.entries(ranges).flatMap(([id, own]) =>
            sources[i].functionsAt(pathOf(scripts[id] ?? ''), own),
          ),
        }))
        return { stretches: groupBy(sampled, nameOf), ran: parts }
      }),
    )
  })
}
