// One short round for a benchmark that ran the same code, in case the sides differ in a way that was not seen.
import { cpSync, mkdtempSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { compareBenchmarks } from '../../analysis/comparison.js'
import { Gate } from '../../analysis/gate.js'
import { storeNote } from '../../harnesses/findings-file.js'
import type { Unit } from '../plan.js'
import type { JobOptions } from '../rounds/options.js'
import type { Job } from '../schedule.js'
import { ScriptFailure } from '../script-process.js'
import { benchmarksIn } from '../store.js'

/** The most milliseconds for warming up each process, the first time and the second, and for measuring it. */
const SHORT_MS = { warmUp: 200, warmUpAgain: 750, turns: 50 }

/** A difference of more than this many percent, and more than the threshold, is large. */
const LARGE_PERCENT = 20

/** Up to this many percent, a large difference may only mean that V8 has got further on one side. */
const DOUBTFUL_PERCENT = 50

type Rounds = (unit: Unit, options: JobOptions) => Job['round']
type Outcome = 'close' | 'doubtful' | 'different'

/** Whether the sides were about as fast. */
export async function passesShortCheck(unit: Unit, rounds: Rounds, options: JobOptions): Promise<boolean> {
  const outcome = await check(unit, rounds, options, SHORT_MS.warmUp)
  if (outcome !== 'doubtful') return outcome === 'close'
  return (await check(unit, rounds, options, SHORT_MS.warmUpAgain)) === 'close'
}

/**
 * Only a round in which the sides are close is kept, with the note that it ran the same code: its warm-up is
 * too short for it to stand among those of a full measurement.
 */
async function check(
  { name, members }: Unit,
  rounds: Rounds,
  options: JobOptions,
  mostWarmupMs: number,
): Promise<Outcome> {
  const folder = mkdtempSync(join(options.scratch, 'check-'))
  const aside = members.map(({ script, task }) => ({
    task,
    script: { ...script, side: { ...script.side, out: join(folder, script.side.role) } },
  }))
  const warmupMs = options.warmupMs ?? Math.min(mostWarmupMs, options.longestWarmupMs)
  const longestMs = Math.min(SHORT_MS.turns, options.longestMs)
  try {
    await rounds({ name, members: aside }, { ...options, warmupMs, longestMs, inStep: true })(1)
    const [base, head] = await Promise.all(
      ['base', 'head'].map(async (role) => ({
        benchmarks: await benchmarksIn(join(folder, role)),
        findings: [],
      })),
    )
    const { benchmarks } = compareBenchmarks(base, head, new Gate({})).comparison
    const isWithin = (percent: number): boolean =>
      benchmarks.every(({ name, verdict, ratio }) => {
        const limit = Math.log1p(Math.max(percent, options.gate.thresholdOf(name)) / 100)
        return verdict !== 'failed' && ratio !== null && Math.abs(Math.log(ratio)) <= limit
      })
    const pair = head.benchmarks[0]?.replicates[0].pair
    if (pair === undefined || !isWithin(DOUBTFUL_PERCENT)) return 'different'
    if (!isWithin(LARGE_PERCENT)) return 'doubtful'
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
