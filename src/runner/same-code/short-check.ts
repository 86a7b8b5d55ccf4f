// The short cut for a unit that runs the same code: a watch, and one short round in case the watch missed something.
import { cpSync } from 'node:fs'
import { join, relative } from 'node:path'
import { ALLOCATED, forRatio } from '../../analysis/allocations.js'
import { isOfOperations, isOfTime, MEAN } from '../../analysis/metrics.js'
import type { BenchmarkComparison } from '../../analysis/verdicts/benchmark-comparison.js'
import { compareBenchmarks } from '../../analysis/verdicts/comparison.js'
import { Gate } from '../../analysis/verdicts/gate.js'
import { storeNote } from '../../harnesses/findings-file.js'
import { benchmarksIn } from '../../recordings/load.js'
import type { Unit } from '../arms.js'
import type { Context } from '../context.js'
import { withProcesses } from '../rounds/processes.js'
import { ScriptFailure } from '../script-failure.js'
import type { RoundSettings, Stored, SubjectKind } from '../subjects/kind.js'
import { Watch } from './watching.js'

/** The most milliseconds for warming up each process, and for measuring it. */
interface Times {
  warmUp: number
  turns: number
}

const FIRST: Times = { warmUp: 200, turns: 50 }
const SECOND: Times = { warmUp: 750, turns: 200 }

/**
 * A difference is large beyond both the first and the threshold. Up to the second, and in bytes at any size, it may
 * only mean that V8 has got further on one side, or that one met a large collection.
 */
const PERCENT = { large: 20, doubtful: 100 }

/** The compiler may remove an object or two in one process and not in the next. */
const LUCKY_BYTES = 64

type Outcome = 'close' | 'doubtful' | 'different'

/**
 * Stores a short round of a unit that runs the same code on both sides, and is about as fast on both. It stores
 * nothing for any other, or where it cannot tell. A script that fails here is left for the measuring to report.
 */
export async function checkSameCode(
  unit: Unit,
  kind: SubjectKind,
  settings: RoundSettings,
  context: Context,
): Promise<Stored[] | undefined> {
  try {
    const isSame = await withProcesses(context, async (processes) =>
      kind.runsSameCode?.(unit.arms, new Watch(processes, context)),
    )
    for (const most of isSame ? [FIRST, SECOND] : []) {
      const result = await withProcesses(context, ({ folder }) =>
        check(unit, kind, settings, context, most, folder()),
      )
      if (result !== 'doubtful') return result === 'different' ? undefined : result
    }
    return undefined
  } catch (error) {
    if (error instanceof ScriptFailure) return undefined
    throw error
  }
}

/**
 * Runs a short round into the temporary `folder`. Only one in which the sides are close is kept, with the note that
 * it ran the same code: its warm-up is too short for it to stand among those of a full measurement.
 */
async function check(
  unit: Unit,
  kind: SubjectKind,
  settings: RoundSettings,
  context: Context,
  most: Times,
  folder: string,
): Promise<Stored[] | Exclude<Outcome, 'close'>> {
  const short: RoundSettings = {
    ...settings,
    warmupMs: settings.warmupMs ?? Math.min(most.warmUp, settings.longestWarmupMs),
    longestMs: Math.min(most.turns, settings.longestMs),
    inStep: true,
    folderOf: ({ role }) => join(folder, role),
  }
  const stored = await kind.rounds(unit, short, context).run(1, false)
  const [base, head] = await Promise.all(
    ['base', 'head'].map(async (role) => ({
      benchmarks: await benchmarksIn(join(folder, role)),
      findings: [],
    })),
  )
  const metric = [MEAN, ...settings.gate.metrics.filter(isOfOperations)].map(({ name }) => name)
  const { benchmarks, findings } = compareBenchmarks(base, head, new Gate({ metric }))
  const outcomes = benchmarks.map((benchmark) => outcomeOf(benchmark, settings.gate))
  const pair = head.benchmarks[0]?.replicates[0].pair
  if (
    pair === undefined ||
    outcomes.includes('different') ||
    findings.some(({ code }) => code === 'more-errors')
  )
    return 'different'
  if (outcomes.includes('doubtful')) return 'doubtful'
  return stored.map(({ side, path }) => {
    const kept = join(settings.folderOf(side), relative(short.folderOf(side), path))
    cpSync(path, kept, { recursive: true })
    if (side.role === 'head') storeNote(settings.folderOf(side), { kind: 'same-code', pair })
    return { side, path: kept }
  })
}

function outcomeOf(
  { name, verdict, ratio, metrics, base, head }: BenchmarkComparison<unknown>,
  gate: Gate,
): Outcome {
  const timed = gate.metrics.filter(isOfTime)
  const inBytes = gate.metrics.find(({ kind }) => kind === ALLOCATED)
  const threshold = Math.min(
    ...(timed.length > 0 ? timed : [MEAN]).map((each) => gate.thresholdOf(name, each)),
  )
  const exceeds = (change: number, percent: number): boolean =>
    Math.abs(Math.log(change)) > Math.log1p(percent / 100)
  const [large, doubtful] = [PERCENT.large, PERCENT.doubtful].map((percent) => Math.max(percent, threshold))
  const ratios = metrics?.map((each) => each.ratio) ?? [ratio]
  const anyExceeds = (percent: number): boolean =>
    ratios.some((each) => each === null || exceeds(each, percent))
  if (verdict === 'failed' || anyExceeds(doubtful)) return 'different'
  const [before, after] = [base, head].map((side) => forRatio(side?.allocated ?? 0))
  const allocatesOtherwise = inBytes
    ? exceeds(after / before, gate.thresholdOf(name, inBytes))
    : exceeds(after / before, large) && Math.abs(after - before) > LUCKY_BYTES
  return anyExceeds(large) || allocatesOtherwise ? 'doubtful' : 'close'
}
