// One short round for a benchmark that ran the same code, in case the sides differ in a way that was not seen.
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { ALLOCATED, forRatio } from '../../analysis/allocations.js'
import type { Benchmark } from '../../analysis/measurements.js'
import { isOfOperations, isOfTime, MEAN } from '../../analysis/metrics.js'
import { type BenchmarkComparison, compareBenchmarks } from '../../analysis/verdicts/comparison.js'
import { errorCountsOf, errorRise } from '../../analysis/verdicts/error-rates.js'
import { Gate } from '../../analysis/verdicts/gate.js'
import { storeNote } from '../../harnesses/findings-file.js'
import { benchmarksIn } from '../../recordings/load.js'
import type { Unit } from '../plan.js'
import type { JobOptions } from '../rounds/options.js'
import type { Job } from '../schedule.js'
import { ScriptFailure } from '../script-process.js'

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

type Rounds = (unit: Unit, options: JobOptions) => Job['round']
type Outcome = 'close' | 'doubtful' | 'different'

/** Whether the sides were about as fast, and allocated about as much. */
export async function passesShortCheck(unit: Unit, rounds: Rounds, options: JobOptions): Promise<boolean> {
  const outcome = await check(unit, rounds, options, FIRST)
  if (outcome !== 'doubtful') return outcome === 'close'
  return (await check(unit, rounds, options, SECOND)) === 'close'
}

/**
 * Only a round in which the sides are close is kept, with the note that it ran the same code: its warm-up is
 * too short for it to stand among those of a full measurement.
 */
async function check(
  { name, members }: Unit,
  rounds: Rounds,
  options: JobOptions,
  most: Times,
): Promise<Outcome> {
  const folder = mkdtempSync(join(options.scratch, 'check-'))
  const aside = members.map(({ script, task }) => ({
    task,
    script: { ...script, side: { ...script.side, out: join(folder, script.side.role) } },
  }))
  const warmupMs = options.warmupMs ?? Math.min(most.warmUp, options.longestWarmupMs)
  const longestMs = Math.min(most.turns, options.longestMs)
  try {
    await rounds({ name, members: aside }, { ...options, warmupMs, longestMs, inStep: true })(1)
    const [base, head] = await Promise.all(
      ['base', 'head'].map(async (role) => ({
        benchmarks: await benchmarksIn(join(folder, role)),
        findings: [],
      })),
    )
    const metric = [MEAN, ...options.gate.metrics.filter(isOfOperations)].map(({ name }) => name)
    const { benchmarks } = compareBenchmarks(base, head, new Gate({ metric })).comparison
    const outcomes = benchmarks.map((benchmark) =>
      hasMoreErrors(benchmark.name, base.benchmarks, head.benchmarks)
        ? 'different'
        : outcomeOf(benchmark, options.gate),
    )
    const pair = head.benchmarks[0]?.replicates[0].pair
    if (pair === undefined || outcomes.includes('different')) return 'different'
    if (outcomes.includes('doubtful')) return 'doubtful'
    for (const { script } of members) {
      const { role, out } = script.side
      cpSync(join(folder, role), out, { recursive: true })
      if (role === 'head') storeNote(out, { kind: 'same-code', pair })
    }
    return 'close'
  } catch (error) {
    if (error instanceof ScriptFailure) return 'different'
    throw error
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

function hasMoreErrors(name: string, ...sides: Benchmark[][]): boolean {
  const [base, head] = sides.map((all) =>
    errorCountsOf(all.find((each) => each.name === name)?.replicates ?? []),
  )
  return errorRise(base, head, 1) !== undefined
}

function outcomeOf({ name, verdict, ratio, metrics, base, head }: BenchmarkComparison, gate: Gate): Outcome {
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
