// The short cut for units that run the same code: a watch, and one short round in case the watch missed something.
import { cpSync } from 'node:fs'
import { join, relative } from 'node:path'
import type { Difference } from '../../analysis/findings/difference.js'
import { isOfOperations, isOfTime, MEAN } from '../../analysis/metrics.js'
import { forRatio } from '../../analysis/resources.js'
import type { BenchmarkComparison } from '../../analysis/verdicts/benchmark-comparison.js'
import { compareBenchmarks } from '../../analysis/verdicts/comparison.js'
import { Gate } from '../../analysis/verdicts/gate.js'
import { NO_NEEDS } from '../../analysis/verdicts/metric-comparison.js'
import { storeNote } from '../../harnesses/findings-file.js'
import { benchmarksIn } from '../../recordings/load.js'
import { contrastOf, type Unit } from '../arms.js'
import type { Context } from '../context.js'
import { withProcesses } from '../rounds/processes.js'
import { ScriptFailure } from '../script-failure.js'
import type { Part, RoundSettings, Rounds, Stored, SubjectKind } from '../subjects/kind.js'
import { Watch, type Watched } from './watching.js'

/**
 * The most milliseconds for warming up each process, and for measuring it, in each attempt. A difference in a short
 * one may only mean that V8 has got further on one side, or that one met a large collection.
 */
const ATTEMPTS = [
  { warmUp: 30, turns: 30 },
  { warmUp: 150, turns: 100 },
  { warmUp: 750, turns: 300 },
]

/** A difference is large beyond both this and the threshold. */
const LARGE_PERCENT = 20

/** The compiler may remove an object or two in one process and not in the next. */
const LUCKY_BYTES = 64

/**
 * Stores a short round of each unit that runs the same code on both sides, and is about as fast on both. For any other,
 * it gives the difference. A script that fails here is left for the measuring to report.
 */
export async function checkSameCode(
  team: Unit[],
  kind: SubjectKind,
  settings: RoundSettings,
  context: Context,
  core: number | undefined,
): Promise<Map<Unit, Stored[] | Difference>> {
  const watched = await watchTeam(team, kind, settings, context)
  for (const finding of [...watched.values()].flatMap(({ findings }) => findings)) context.onFinding(finding)
  const outcomes = new Map<Unit, Stored[] | Difference>(
    team.map((unit) => [
      unit,
      watched.get(unit)?.difference ?? (watched.has(unit) ? failedCheck(unit) : { kind: 'unwatched' }),
    ]),
  )
  const open = new Set(
    team.filter((unit) => watched.has(unit) && watched.get(unit)?.difference === undefined),
  )
  for (const { warmUp, turns } of ATTEMPTS) {
    if (open.size === 0) break
    await withProcesses(context, async ({ folder }) => {
      const temporary = folder()
      const short: RoundSettings = {
        ...settings,
        brief: true,
        longestWarmupMs: Math.min(warmUp, settings.longestWarmupMs),
        longestMs: Math.min(turns, settings.longestMs),
        folderOf: ({ role }) => join(temporary, role),
      }
      for (const [unit, part] of await runOnce([...open], kind.rounds(team, short, context), core)) {
        const pair = 'stored' in part ? await closePair(part.stored, settings.gate) : undefined
        if ('error' in part || pair !== undefined) open.delete(unit)
        if ('stored' in part && pair !== undefined)
          outcomes.set(unit, keep(part.stored, pair, short, settings))
      }
    })
  }
  return outcomes
}

/** What to say of a unit that runs the same code, should its short check differ. */
function failedCheck(unit: Unit): Difference {
  const [base, head] = (contrastOf(unit) ?? []).map(({ program }) => program.side.cwd.length)
  return base === head ? { kind: 'check' } : { kind: 'paths', base, head }
}

async function watchTeam(
  team: Unit[],
  kind: SubjectKind,
  settings: RoundSettings,
  context: Context,
): Promise<Map<Unit, Watched>> {
  const inThreads: Watched = { difference: { kind: 'untraced', what: 'a worker thread' }, findings: [] }
  if (
    team[0].arms.some(
      ({ program }) => program.kind === 'script' && program.needs.threads && !program.needs.callOthers,
    )
  )
    return new Map(team.map((unit) => [unit, inThreads]))
  try {
    return await withProcesses(
      context,
      async (processes) => (await kind.watch?.(team, new Watch(processes, context), settings)) ?? new Map(),
    )
  } catch (error) {
    if (error instanceof ScriptFailure) return new Map()
    throw error
  }
}

/** Runs rounds until each unit has had one. */
async function runOnce(units: Unit[], rounds: Rounds, core: number | undefined): Promise<Map<Unit, Part>> {
  const parts = new Map<Unit, Part>()
  for (let rest = units; rest.length > 0; rest = rest.filter((unit) => !parts.has(unit))) {
    const plans = rest.map((unit) => rounds.next(unit, NO_NEEDS, () => false))
    const together = rest.filter((_, i) => plans[i].key === plans[0].key)
    for (const [unit, part] of await plans[0].run(together, core)) parts.set(unit, part)
  }
  return parts
}

/** Moves a short round into the run, with the note that it ran the same code: it cannot stand among those of a full measurement. */
function keep(stored: Stored[], pair: string, short: RoundSettings, settings: RoundSettings): Stored[] {
  return stored.map(({ side, path }) => {
    const kept = join(settings.folderOf(side), relative(short.folderOf(side), path))
    cpSync(path, kept, { recursive: true })
    if (side.role === 'head') storeNote(settings.folderOf(side), { kind: 'same-code', pair })
    return { side, path: kept }
  })
}

/** The id of a stored pair, where its sides are close. */
async function closePair(stored: Stored[], gate: Gate): Promise<string | undefined> {
  const [base, head] = await Promise.all(
    ['base', 'head'].map(async (role) => ({
      benchmarks: await benchmarksIn((stored.find(({ side }) => side.role === role) as Stored).path),
      findings: [],
    })),
  )
  const metric = [MEAN, ...gate.metrics.filter(isOfOperations)].map(({ name }) => name)
  const { benchmarks, findings } = compareBenchmarks(base, head, new Gate({ metric }))
  const isClose =
    benchmarks.every((each) => areClose(each, gate)) && !findings.some(({ code }) => code === 'more-errors')
  return isClose ? head.benchmarks[0]?.replicates[0].pair : undefined
}

function areClose(
  { name, verdict, ratio, metrics, base, head }: BenchmarkComparison<unknown>,
  gate: Gate,
): boolean {
  const timed = gate.metrics.filter(isOfTime)
  const inBytes = gate.metrics.find(({ kind }) => kind === 'allocated')
  const threshold = Math.min(
    ...(timed.length > 0 ? timed : [MEAN]).map((each) => gate.thresholdOf(name, each)),
  )
  const exceeds = (change: number, percent: number): boolean =>
    Math.abs(Math.log(change)) > Math.log1p(percent / 100)
  const large = Math.max(LARGE_PERCENT, threshold)
  const ratios = metrics?.map((each) => each.ratio) ?? [ratio]
  if (verdict === 'failed' || ratios.some((each) => each === null || exceeds(each, large))) return false
  const [before, after] = [base, head].map((side) => forRatio(side?.allocated))
  const allocatesOtherwise = inBytes
    ? exceeds(after / before, gate.thresholdOf(name, inBytes))
    : exceeds(after / before, large) && Math.abs(after - before) > LUCKY_BYTES
  return !allocatesOtherwise
}
