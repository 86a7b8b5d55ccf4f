import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import type { Gate } from '../analysis/gate.js'
import { MOST_PAIRS } from '../analysis/lockstep.js'
import { ALPHA } from '../analysis/verdict.js'
import { gitCommit } from '../ftdc/git-commit.js'
import { InputError } from '../ftdc/input-error.js'
import { sum } from '../statistics/descriptive.js'
import { prepareBaseline } from './baseline/prepare.js'
import { discover, type Script } from './discovery.js'
import { createJob } from './jobs.js'
import { claimFolder, type IfExists } from './output-folder.js'
import { type Choice, filterUnits, planUnits, shardUnits, type Unit } from './plan.js'
import { FEWEST_ROUNDS, type Progress, schedule } from './schedule.js'
import type { ScriptFailure } from './script-process.js'
import { findScripts, portable } from './scripts.js'
import type { Limits, Side } from './side.js'
import { storeFailure } from './store.js'

/** What a benchmark adds to the default budget. It leaves room for starting the command and judging. */
const SHARE_MS = { lockstep: 19_500, other: 9500 }

/** The most of the default budget that one benchmark gets, where others leave theirs. */
const MOST_FOR_ONE_MS = 60_000

/** By default, the most for warming up one process and for measuring it. */
const LONGEST_MS = { warmUp: 5000, turns: 400 }

const PROCESSES = 10

export interface RunOptions extends Choice {
  files: string[]
  out: string
  ifExists: IfExists
  against?: string
  setup?: string
  /** For all benchmarks together. */
  budgetMs?: number
  processes?: number
  warmupMs?: number
  timeoutMs: number
  pin: boolean
  gate: Gate
  signal: AbortSignal
  onNotice(message: string, output?: string): void
  onProgress(progress: Progress): void
}

/** Measures the scripts into `out`, or into `out/base` and `out/head`. False where this shard has nothing. */
export async function runScripts(options: RunOptions): Promise<boolean> {
  const cwd = process.cwd()
  const patterns = options.files.map((pattern) => portable(pattern, cwd))
  // With a baseline, a script may be missing here because it was removed.
  const missing = patterns.filter((pattern) => findScripts(pattern, cwd).length === 0)
  if (missing.length > 0 && options.against === undefined) throw noScript(missing[0])
  const clear = await claimFolder(options.out, options.ifExists)
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'perfrec-')))
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
  process.on('exit', removeScratch)
  try {
    const settings = { ...options, scratch }
    const sides = await prepareSides(cwd, settings)
    const unknown = missing.find((pattern) => findScripts(pattern, sides[sides.length - 1].cwd).length === 0)
    if (unknown !== undefined) throw noScript(unknown)
    const start = performance.now()
    const scripts: Script[] = []
    for (const side of sides) {
      for (const path of new Set(patterns.flatMap((pattern) => findScripts(pattern, side.cwd)))) {
        scripts.push(await discover(side, path, settings))
      }
    }
    const units = chooseUnits(scripts, settings)
    clear()
    const failed = scripts.filter(({ failure }) => failure !== undefined)
    for (const script of failed) reportScript(script, units, settings)
    await measure(units, start, settings)
    return units.length + failed.length > 0
  } finally {
    removeScratch()
    process.off('exit', removeScratch)
  }
}

type Settings = RunOptions & Limits

function noScript(pattern: string): InputError {
  return new InputError(`${pattern}: no such script`)
}

async function prepareSides(cwd: string, settings: Settings): Promise<Side[]> {
  const out = resolve(settings.out)
  const head: Side = { role: 'head', cwd, env: process.env, out, git: gitCommit(cwd) }
  if (settings.against === undefined) return [head]
  const base = await prepareBaseline(settings.against, cwd, settings)
  return [
    { ...head, out: join(out, 'head') },
    { ...base, role: 'base', out: join(out, 'base') },
  ]
}

function chooseUnits(scripts: Script[], { filters, shard, onNotice }: Settings): Unit[] {
  const all = planUnits(scripts)
  const anyFailed = scripts.some(({ failure }) => failure !== undefined)
  const idle = new Set(
    scripts
      .filter(({ tasks, recorded, failure }) => tasks.length === 0 && !recorded && !failure)
      .map(({ path }) => path),
  )
  const nothing = 'runs no tinybench task and records nothing in PERFREC_OUT'
  if (all.length === 0 && !anyFailed) throw new InputError(`${[...idle].join(', ')} ${nothing}`)
  for (const path of idle) onNotice(`${path} ${nothing}`)
  const chosen = filterUnits(all, filters)
  if (chosen.length === 0 && !anyFailed) {
    throw new InputError(
      `no benchmark matches ${filters.map((filter) => `"${filter}"`).join(' or ')}; the first is "${all[0].name}"`,
    )
  }
  return shardUnits(chosen, shard)
}

/** A script that failed takes with it the benchmarks that only the other side got to. */
function reportScript({ side, path, failure }: Script, units: Unit[], settings: Settings): void {
  reportFailure(path, failure as ScriptFailure, settings)
  for (const { name, members } of units) {
    const [{ script }] = members
    if (members.length > 1 || script.side === side || script.path !== path) continue
    for (const lost of script.recorded?.names ?? [name]) storeFailure(side, lost, `its script ${path} failed`)
  }
}

function reportFailure(
  name: string,
  { side, message, output }: ScriptFailure,
  { against, onNotice }: Settings,
): void {
  storeFailure(side, name, message)
  onNotice(`${name}${against === undefined ? '' : ` (${side.role})`} ${message}`, output)
}

async function measure(units: Unit[], start: number, settings: Settings): Promise<void> {
  const compared = units.filter(({ members }) => members.length === 2)
  const inLockstep = (unit: Unit): boolean => compared.includes(unit) && unit.members[0].task !== undefined
  const { budgetMs } = settings
  const defaultMs = sum(units.map((unit) => SHARE_MS[inLockstep(unit) ? 'lockstep' : 'other']))
  const shareMs = budgetMs === undefined ? undefined : budgetMs / units.length
  const benchmarks = compared.reduce(
    (sum, { members }) => sum + (members[0].script.recorded?.names.length ?? 1),
    0,
  )
  const said = new Set<string>()
  const jobs = units.map((unit) => {
    const lone = settings.against !== undefined && !compared.includes(unit)
    return createJob(unit, {
      ...settings,
      processes: Math.min(
        settings.processes ?? (inLockstep(unit) ? MOST_PAIRS : PROCESSES),
        lone ? FEWEST_ROUNDS : Infinity,
      ),
      longestMs: shareMs === undefined ? LONGEST_MS.turns : Math.max(20, shareMs / 24),
      longestWarmupMs: shareMs === undefined ? LONGEST_MS.warmUp : shareMs / 6,
      alpha: ALPHA / benchmarks,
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
  await schedule(jobs, budget, () => performance.now(), settings.onProgress)
}
