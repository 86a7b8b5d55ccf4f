// Gives a survey's units their budget, and measures them.
import { existsSync } from 'node:fs'
import type { RunFinding } from '../analysis/findings/run.js'
import { comparedElsewhere } from '../analysis/run-records.js'
import { MOST_PAIRS } from '../analysis/verdicts/needs.js'
import { storeNote } from '../harnesses/findings-file.js'
import { benchmarksIn } from '../recordings/load.js'
import { sum } from '../statistics/descriptive.js'
import { comparedIn, contrastOf, type Unit } from './arms.js'
import type { RunConfig } from './config.js'
import type { Context } from './context.js'
import type { Survey } from './discovery/survey.js'
import { createJobs, type JobSettings } from './jobs.js'
import { Ledger } from './ledger.js'
import { shardsOf } from './plan.js'
import { slotsFor } from './rounds/slots.js'
import { FEWEST_ROUNDS, schedule } from './schedule.js'
import { kindOf, teamsOf } from './subjects/kinds.js'

/** What a unit adds to the default budget. It leaves room for starting the command and judging. */
const SHARE_MS = { compared: 19_500, alone: 9500 }

/** The most of the default budget that one unit gets on each core, where others leave theirs. */
const MOST_FOR_ONE_MS = 60_000

/** By default, the most for warming up one process and for measuring it. */
const LONGEST_MS = { warmUp: 5000, turns: 400 }

/** By default, the processes of a benchmark without a baseline. */
const PROCESSES = 10

/** Measures the units, and stores the run's limits with them. It returns whether any may have changed. */
export async function measureUnits(
  found: Survey,
  findings: RunFinding[],
  config: RunConfig,
  context: Context,
): Promise<boolean> {
  const { units, suite, head, base } = found
  if (units.length === 0) return false
  const start = performance.now() - found.discoveryMs
  const isDefault = config.budgetMs === undefined
  const teams = teamsOf(units, config.isolate)
  const budgetMs = config.budgetMs ?? sum(teams.map((team) => defaultShareMs(team, config)))
  const shard = config.shard && {
    index: config.shard.index,
    sizes: shardsOf(suite, config.shard.count).map((own) => own.flatMap(comparedIn).length),
  }
  const record = { budgetMs, processes: config.processes, shard }
  const ledger = new Ledger(config.gate, findings, units.flatMap(comparedIn), comparedElsewhere([record]))
  // The verdict will count what the folders hold already.
  for (const { role, out } of base === undefined ? [] : [base, head])
    if (existsSync(out)) ledger.add(role, await benchmarksIn(out))
  const jobs = teams.flatMap((team) =>
    createJobs(team, kindOf(team[0]), settingsFor(team[0], units.length, config), ledger, context),
  )
  const slots = slotsFor(config, context)
  const budget = {
    deadline: start + budgetMs,
    eachMs: isDefault ? MOST_FOR_ONE_MS * slots.length : Infinity,
    overtime: isDefault,
    slots,
  }
  const standings = await schedule(jobs, budget, () => performance.now(), context.onProgress)
  if (existsSync(head.out))
    storeNote(head.out, {
      kind: 'run',
      ...record,
      budgetMs: Math.ceil(Math.max(budgetMs, performance.now() - start)),
    })
  return standings.some(({ outcome }) => outcome !== 'unchanged' && outcome !== 'done')
}

/** A team's part of the default budget. What it calls only for its own units' sake takes time too, and so counts. */
export function defaultShareMs(team: Unit[], { isolate, cold }: Pick<RunConfig, 'isolate' | 'cold'>): number {
  const called = kindOf(team[0]).countCalled?.(team, isolate || cold) ?? team.length
  return called * SHARE_MS[contrastOf(team[0]) ? 'compared' : 'alone']
}

/** The settings for one of `count` units. */
function settingsFor(unit: Unit, count: number, config: RunConfig): JobSettings {
  const { budgetMs, processes, warmupMs, pin, gate, measureAll, against, isolate, cold } = config
  const isCompared = contrastOf(unit) !== undefined
  const isLone = against !== undefined && !isCompared
  const shareMs = budgetMs && budgetMs / count
  return {
    pin,
    gate,
    isolate,
    cold,
    // Code that never runs still costs the time to load it.
    measureAll: measureAll || cold,
    warmupMs,
    mostRounds: Math.min(
      processes ?? (isCompared ? MOST_PAIRS : PROCESSES),
      isLone ? FEWEST_ROUNDS : Infinity,
    ),
    longestMs: shareMs === undefined ? LONGEST_MS.turns : Math.max(20, shareMs / 24),
    longestWarmupMs: shareMs === undefined ? LONGEST_MS.warmUp : shareMs / 6,
    folderOf: ({ out }) => out,
  }
}
