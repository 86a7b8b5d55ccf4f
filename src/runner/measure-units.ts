import type { Gate } from '../analysis/verdicts/gate.js'
import { MOST_PAIRS } from '../analysis/verdicts/lockstep.js'
import { ALPHA } from '../analysis/verdicts/verdict.js'
import { sum } from '../statistics/descriptive.js'
import type { SurveyOptions } from './discovery/options.js'
import { reportFailure } from './failures.js'
import { createJob } from './jobs.js'
import type { Unit } from './plan.js'
import { SpeedGauge } from './rounds/speed-gauge.js'
import { FEWEST_ROUNDS, type JobStatus, type Progress, schedule } from './schedule.js'

/** What a benchmark adds to the default budget. It leaves room for starting the command and judging. */
const SHARE_MS = { compared: 19_500, alone: 9500 }

/** The most of the default budget that one benchmark gets, where others leave theirs. */
const MOST_FOR_ONE_MS = 60_000

/** By default, the most for warming up one process and for measuring it. */
const LONGEST_MS = { warmUp: 5000, turns: 400 }

const PROCESSES = 10

export interface MeasureOptions {
  /** For all benchmarks together. */
  budgetMs?: number
  processes?: number
  warmupMs?: number
  pin: boolean
  measureAll?: boolean
  gate: Gate
  onWarning(message: string): void
  onProgress(progress: Progress): void
}

/** The budget counts from `start`. It returns where each benchmark stood after its last round. */
export async function measureUnits(
  units: Unit[],
  start: number,
  settings: MeasureOptions & SurveyOptions,
): Promise<JobStatus[]> {
  const compared = units.filter(({ members }) => members.length === 2)
  const { budgetMs } = settings
  const defaultMs = sum(units.map((unit) => SHARE_MS[compared.includes(unit) ? 'compared' : 'alone']))
  const shareMs = budgetMs === undefined ? undefined : budgetMs / units.length
  const countIn = ({ members }: Unit): number => members[0].script.recorded?.names.length ?? 1
  let tested = sum(compared.map(countIn))
  const said = new Set<string>()
  let gauge: Promise<SpeedGauge | undefined> | undefined
  settings.onEnd(async () => (await gauge)?.stop())
  const jobs = units.map((unit) => {
    const lone = settings.against !== undefined && !compared.includes(unit)
    return createJob(unit, {
      ...settings,
      processes: Math.min(
        settings.processes ?? (compared.includes(unit) ? MOST_PAIRS : PROCESSES),
        lone ? FEWEST_ROUNDS : Infinity,
      ),
      longestMs: shareMs === undefined ? LONGEST_MS.turns : Math.max(20, shareMs / 24),
      longestWarmupMs: shareMs === undefined ? LONGEST_MS.warmUp : shareMs / 6,
      alpha: () => ALPHA / Math.max(1, tested),
      onSameCode() {
        tested -= countIn(unit)
      },
      async gauge(): Promise<SpeedGauge | undefined> {
        if (settings.pin) gauge ??= SpeedGauge.start()
        return gauge
      },
      onFailure: (name, failure) => reportFailure(name, failure, settings),
      onUnpinned(name, cause) {
        if (!said.has(cause))
          settings.onNotice(`${name} is not pinned to a core, so expect more noise: ${cause}`)
        said.add(cause)
      },
    })
  })
  const budget =
    budgetMs === undefined
      ? { deadline: start + defaultMs, eachMs: MOST_FOR_ONE_MS, overtime: true }
      : { deadline: start + budgetMs, eachMs: Infinity, overtime: false }
  return schedule(jobs, budget, () => performance.now(), settings.onProgress)
}
