// Gives a survey's units their budget, and measures them.
import { existsSync } from 'node:fs'
import type { RunFinding } from '../analysis/findings/run.js'
import { comparedElsewhere } from '../analysis/run-records.js'
import { MOST_PAIRS } from '../analysis/verdicts/needs.js'
import { storeNote } from '../harnesses/findings-file.js'
import { benchmarksIn } from '../recordings/load.js'
import { sum } from '../statistics/descriptive.js'
import { armOn, comparedIn, contrastOf, type Unit } from './arms.js'
import type { RunConfig } from './config.js'
import type { Context } from './context.js'
import type { Survey } from './discovery/survey.js'
import { createJobs, type JobSettings } from './jobs.js'
import { Ledger } from './ledger.js'
import { planUnits, shardsOf } from './plan.js'
import { contestOf } from './rivals/contest.js'
import { groupsOf } from './rivals/groups.js'
import { slotsFor } from './rounds/slots.js'
import { FEWEST_ROUNDS, schedule } from './schedule.js'
import { kindOf, teamsOf } from './subjects/kinds.js'

/** What a unit or a rival adds to the default budget. It leaves room for starting the command and judging. */
const SHARE_MS = { compared: 19_500, alone: 9500, rival: 3500 }

/** A smaller group adds as much as one of so many rivals, since a slow start or a noisy command needs it. */
const FEWEST_SHARES = 5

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
  const { units, suite, programs, head, base } = found
  if (units.length === 0) return false
  const start = performance.now() - found.discoveryMs
  const isDefault = config.budgetMs === undefined
  const groups = config.rank ? groupsOf(units, programs) : new Map<string, Unit[]>()
  const rivals = new Set([...groups.values()].flat())
  const teams = teamsOf(
    units.filter((unit) => !rivals.has(unit)),
    config.isolate,
  )
  const shares = [...groups.values()].map(({ length }) => Math.max(length, FEWEST_SHARES))
  const budgetMs =
    config.budgetMs ?? sum(teams.map((team) => defaultShareMs(team, config))) + sum(shares) * SHARE_MS.rival
  const shard = config.shard && {
    index: config.shard.index,
    sizes: shardsOf(suite, config.shard.count).map((own) => own.flatMap(comparedIn).length),
  }
  const record = { budgetMs, processes: config.processes, shard, omitted: omittedFrom(found, config) }
  const ledger = new Ledger(config.gate, findings, units.flatMap(comparedIn), comparedElsewhere([record]))
  // The verdict will count what the folders hold already.
  for (const { role, out } of base === undefined ? [] : [base, head])
    if (existsSync(out)) ledger.add(role, await benchmarksIn(out))
  const jobs = teams.flatMap((team) => {
    const settings = settingsFor(team[0], units.length, config)
    // The few calls of a short check are no ground for a limit.
    settings.measureAll ||= team.flatMap(namesInHead).some((name) => config.gate.limits.of(name).length > 0)
    return createJobs(team, kindOf(team[0]), settings, ledger, context)
  })
  for (const [group, own] of groups) {
    const contest = await contestOf(group, own, config.whole, context)
    const settings = { ...settingsFor(contest, units.length, config), group }
    jobs.push(...createJobs([contest], kindOf(contest), settings, ledger, context))
  }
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
  if (base === undefined) tellOfRanks(found, config, ledger, context)
  return standings.some(({ outcome }) => outcome !== 'unchanged' && outcome !== 'done')
}

function namesInHead(unit: Unit): string[] {
  return armOn(unit, 'head')?.benchmarks ?? []
}

/** The head's benchmarks that the filters or the shard leave out, where there are any. */
function omittedFrom({ programs, units }: Survey, { sameScripts }: RunConfig): string[] | undefined {
  const chosen = new Set(units.flatMap(namesInHead))
  const omitted = planUnits(programs, sameScripts)
    .flatMap(namesInHead)
    .filter((name) => !chosen.has(name))
  return omitted.length > 0 ? omitted : undefined
}

/** Says so where a ranking was asked for and there is none, or where there could have been one. */
function tellOfRanks(
  { units, suite, programs }: Survey,
  { rank }: RunConfig,
  ledger: Ledger,
  context: Context,
): void {
  const [here, anywhere] = [units, suite].map((own) => groupsOf(own, programs).size > 0)
  if (!rank && here) context.onNotice('to learn which is fastest, pass --rank')
  // The groups may all be in other shards.
  if (!rank || ledger.rank().length > 0 || (anywhere && !here)) return
  const hasFailed = here || programs.some(({ failure }) => failure)
  context.onFinding({ code: 'nothing-ranked', why: hasFailed ? 'failures' : 'no-rivals' })
}

/** A team's part of the default budget. What it calls only for its own units' sake takes time too, and so counts. */
export function defaultShareMs(team: Unit[], { isolate, cold }: Pick<RunConfig, 'isolate' | 'cold'>): number {
  const called = kindOf(team[0]).countCalled?.(team, isolate || cold) ?? team.length
  return called * SHARE_MS[contrastOf(team[0]) ? 'compared' : 'alone']
}

/** The settings for one of `count` units. */
function settingsFor(unit: Unit, count: number, config: RunConfig): JobSettings {
  const { budgetMs, processes, warmupMs, pin, gate, measureAll, against, isolate, cold, rank } = config
  const isCompared = contrastOf(unit) !== undefined
  const isLone = against !== undefined && !isCompared
  const shareMs = budgetMs && budgetMs / count
  const capped = (rounds: number): number => Math.min(processes ?? rounds, isLone ? FEWEST_ROUNDS : Infinity)
  return {
    pin,
    gate,
    isolate,
    cold,
    rank,
    // Code that never runs still costs the time to load it.
    measureAll: measureAll || cold,
    warmupMs,
    mostRounds: capped(isCompared || rank ? MOST_PAIRS : PROCESSES),
    plainRounds: capped(PROCESSES),
    longestMs: shareMs === undefined ? LONGEST_MS.turns : Math.max(20, shareMs / 24),
    longestWarmupMs: shareMs === undefined ? LONGEST_MS.warmUp : shareMs / 6,
    folderOf: ({ out }) => out,
  }
}
