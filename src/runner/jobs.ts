import { cpSync, mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { type Effect, effectOf } from '../analysis/effect.js'
import type { Gate } from '../analysis/gate.js'
import { isSettled, isSuspect } from '../analysis/lockstep.js'
import type { Replicate } from '../analysis/measurements.js'
import { pairUp } from '../analysis/pairs.js'
import { isLong, LONG_CALLS } from '../analysis/rare-costs.js'
import { judge } from '../analysis/verdict.js'
import { fileStem, uniqueId } from '../harnesses/names.js'
import { loadRun } from '../runs/load.js'
import { sum } from '../statistics/descriptive.js'
import type { Pace } from './pace.js'
import type { Unit } from './plan.js'
import { measureRound, type RoundOptions, shuffled } from './round.js'
import { FEWEST_ROUNDS, type Job, type Standing } from './schedule.js'
import { ScriptFailure, ScriptProcess } from './script-process.js'
import { storeMeasured } from './store.js'

export interface JobOptions extends RoundOptions {
  /** The most processes for each side. */
  processes: number
  /** For a task on both sides: what it is judged by, and its share of the chance of error. */
  gate: Gate
  alpha: number
  onFailure(name: string, failure: ScriptFailure): void
  onUnpinned(name: string, cause: string): void
}

/** The most milliseconds that one process of a long pair may be measured for. */
const LONG_PAIR_MS = 4000

const UNJUDGED: Standing = { outcome: 'done', settled: false }

export function createJob(unit: Unit, options: JobOptions): Job {
  const step = unit.members[0].task === undefined ? scriptRounds(unit, options) : taskRounds(unit, options)
  return {
    name: unit.name,
    mostRounds: options.processes,
    async round(number: number): Promise<Standing> {
      try {
        return await step(number)
      } catch (error) {
        if (!(error instanceof ScriptFailure)) throw error
        options.onFailure(unit.name, error)
        // A broken baseline must not hide whether the head works.
        const rest = unit.members.filter(({ script }) => script.side !== error.side)
        if (number === 1 && rest.length > 0) await createJob({ ...unit, members: rest }, options).round(1)
        return { outcome: 'failed', settled: true }
      }
    },
  }
}

function taskRounds({ name, members }: Unit, options: JobOptions): Job['round'] {
  const replicates: Record<'base' | 'head', Replicate[]> = { base: [], head: [] }
  const paired = members.length === 2
  const threshold = options.gate.thresholdOf(name)
  let paces: Pace[] | undefined
  let longNext = false
  let triedLong = false
  return async (number) => {
    const longestMs = Math.max(options.longestMs, longNext ? LONG_PAIR_MS : 0)
    triedLong ||= longNext
    const round = await measureRound(members, paces, { ...options, longestMs })
    const { results, unpinned } = round
    paces = round.paces
    if (unpinned !== undefined) options.onUnpinned(name, unpinned)
    const pair = paired ? { pair: uniqueId(), pinned: unpinned === undefined } : undefined
    const paths = members.map(({ script }, i) => storeMeasured(script.side, name, results[i], pair))
    if (!paired) return UNJUDGED
    // Judged from the files, as `compare` will judge them.
    for (const [i, { script }] of members.entries()) {
      replicates[script.side.role].push(...(await loadRun([paths[i]], {})).benchmarks[0].replicates)
    }
    const effectAt = (alpha: number): Effect | undefined =>
      effectOf(replicates.base, replicates.head, options.gate, threshold, alpha)
    const effect = effectAt(options.alpha)
    if (effect === undefined) return { outcome: 'inconclusive', settled: number >= FEWEST_ROUNDS }
    const outcome = judge(effect, threshold)
    const pairs = effect.longPairs ?? number
    const settled = isSettled((alpha) => effectAt(alpha) ?? effect, options.alpha, pairs, threshold)
    // Short pairs cannot see a rare cost, so a long one has to agree before the benchmark passes.
    const longMs = paces.map(({ callMs }) => LONG_CALLS * callMs)
    const unchecked =
      settled &&
      outcome === 'unchanged' &&
      !triedLong &&
      Math.max(...longMs) < LONG_PAIR_MS &&
      !pairUp(replicates.base, replicates.head).some(isLong)
    longNext = unchecked || effect.longPairs !== undefined
    return {
      outcome,
      settled: settled && !unchecked,
      suspect: isSuspect(effect, threshold),
      extraMs: longNext ? sum(longMs) : 0,
    }
  }
}

/** A script that records for itself cannot be paused, so its sides run one after the other. */
function scriptRounds({ name, members }: Unit, options: JobOptions): Job['round'] {
  return async (number) => {
    for (const { script } of shuffled(members)) {
      const { side, recorded } = script
      const out = join(side.out, fileStem(name))
      mkdirSync(out, { recursive: true })
      if (number === 1 && recorded?.folder !== undefined) {
        cpSync(recorded.folder, out, { recursive: true })
        continue
      }
      const child = new ScriptProcess(script, { out }, options)
      while ((await child.next()) !== undefined);
    }
    return UNJUDGED
  }
}
