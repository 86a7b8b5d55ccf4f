// Finds out whether a benchmark runs the same code on the same data on both sides, in processes of its own.
import type { UnitSide } from '../plan.js'
import { ScriptFailure } from '../script-process.js'
import type { Limits } from '../side.js'
import { compareLogs, involvedIn, type MatchedScript } from './compare-logs.js'
import { mayReachEdit } from './reach.js'
import { ParsedScripts } from './syntax.js'
import { sourcesFolder, WatchedProcess } from './watching.js'

/** A task is watched until it reaches one of these. */
const USUAL = { calls: 100_000, ms: 150 }

/**
 * One that might come to an edit has to make these calls in this time. With so many on each side, a branch
 * that is taken at random once in 1,000 calls shows 993 times in 1,000. A full measurement takes longer.
 */
const NEAR_EDIT = { calls: 2500, ms: 10_000 }

/** A task may yet become so many times faster: after its first watch, and after a second more. */
const SPEED_UP = { cold: 10, warm: 1.5 }

/** By the run's scratch folder, since its benchmarks share most of their scripts. */
const parsed: Map<string, ParsedScripts> = new Map()

/** False also where it cannot be known. A script that fails here is left for the measuring to report. */
export async function runsSameCode(members: UnitSide[], limits: Limits): Promise<boolean> {
  if (members.length < 2 || members.some(({ script }) => script.isCommand || script.needs.threads))
    return false
  const sources = parsed.get(limits.scratch) ?? new ParsedScripts(sourcesFolder(limits.scratch))
  parsed.set(limits.scratch, sources)
  const processes: WatchedProcess[] = []
  try {
    for (const member of members) {
      const watched = new WatchedProcess(member, limits)
      processes.push(watched)
      // A script with recorders runs to its end, and alone, since two copies of it may not get on.
      if (member.task === undefined) while ((await watched.child.next()) !== undefined);
    }
    if (members[0].task !== undefined) return await watchTask(processes, sources)
    return compare(processes, sources) !== undefined
  } catch (error) {
    if (error instanceof ScriptFailure) return false
    throw error
  } finally {
    await Promise.all(processes.map((each) => each.end()))
  }
}

async function watchTask(processes: WatchedProcess[], sources: ParsedScripts): Promise<boolean> {
  const children = processes.map(({ child }) => child)
  await Promise.all(children.map((child) => child.expect('ready')))
  let calls = 0
  let spentMs = 0
  let callMs = 0
  // Both sides make the same calls, in turns that grow.
  const callUpTo = async (mostCalls: number, mostMs: number): Promise<void> => {
    do {
      const affordable = Math.floor((mostMs - spentMs) / callMs)
      const samples = Math.max(1, Math.min(3 * calls, mostCalls - calls, affordable))
      const turn = { type: 'turn', batch: 1, samples, ms: Number.MAX_SAFE_INTEGER } as const
      const start = performance.now()
      await Promise.all(children.map((child) => child.ask(turn, 'turn')))
      const busyMs = performance.now() - start
      calls += samples
      spentMs += busyMs
      callMs = busyMs / samples
    } while (calls < mostCalls && spentMs + callMs < mostMs)
  }
  const compareNow = async (): Promise<MatchedScript[] | undefined> => {
    await Promise.all(children.map((child) => child.ask({ type: 'next' }, 'ready')))
    return compare(processes, sources)
  }
  await callUpTo(USUAL.calls, USUAL.ms)
  const scripts = await compareNow()
  if (scripts === undefined) return false
  if (calls >= NEAR_EDIT.calls || !isNearEdit(scripts, sources)) return true
  const isHopeless = (speedUp: number): boolean =>
    (NEAR_EDIT.calls - calls) * callMs > speedUp * (NEAR_EDIT.ms - spentMs)
  if (isHopeless(SPEED_UP.cold)) return false
  await callUpTo(NEAR_EDIT.calls, spentMs + 1000)
  if (isHopeless(SPEED_UP.warm)) return false
  if (calls < NEAR_EDIT.calls) await callUpTo(NEAR_EDIT.calls, NEAR_EDIT.ms)
  return calls >= NEAR_EDIT.calls && (await compareNow()) !== undefined
}

function compare(processes: WatchedProcess[], sources: ParsedScripts): MatchedScript[] | undefined {
  const logs = processes.map((each) => each.read())
  const [base, head] = ['base', 'head'].map((role) => logs.find((log) => log?.side.role === role))
  return base && head && compareLogs(base, head, sources)
}

function isNearEdit(scripts: MatchedScript[], sources: ParsedScripts): boolean {
  if (scripts.every(({ edits }) => edits.length === 0)) return false
  return mayReachEdit(
    involvedIn(scripts).flatMap((script) => {
      const tree = sources.treeOf(script.hash)
      return tree === undefined ? [] : [{ ...script, tree }]
    }),
  )
}
