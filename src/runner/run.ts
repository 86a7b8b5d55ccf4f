import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Finding } from '../analysis/findings.js'
import type { Gate } from '../analysis/verdicts/gate.js'
import { MOST_PAIRS } from '../analysis/verdicts/lockstep.js'
import { ALPHA } from '../analysis/verdicts/verdict.js'
import { InputError } from '../ftdc/input-error.js'
import { storeFindings } from '../harnesses/findings-file.js'
import { claimFolder, type IfExists } from '../recordings/output-folder.js'
import { realPath } from '../runtime/paths.js'
import { sum } from '../statistics/descriptive.js'
import { profileChanges } from './causes/changes.js'
import { portable } from './discovery/find-scripts.js'
import type { SurveyOptions } from './discovery/options.js'
import { type Survey, survey } from './discovery/survey.js'
import { Outputs } from './findings/outputs.js'
import { review } from './findings/review.js'
import { createJob } from './jobs.js'
import { counterpartOf, filterUnits, planUnits, type Unit } from './plan.js'
import { SpeedGauge } from './rounds/speed-gauge.js'
import { FEWEST_ROUNDS, type Progress, schedule } from './schedule.js'
import type { Script } from './script.js'
import type { ScriptFailure } from './script-process.js'
import { storeFailure } from './store.js'

/** What a benchmark adds to the default budget. It leaves room for starting the command and judging. */
const SHARE_MS = { compared: 19_500, alone: 9500 }

/** The most of the default budget that one benchmark gets, where others leave theirs. */
const MOST_FOR_ONE_MS = 60_000

/** By default, the most for warming up one process and for measuring it. */
const LONGEST_MS = { warmUp: 5000, turns: 400 }

const PROCESSES = 10

export interface RunOptions extends Omit<SurveyOptions, 'patterns' | 'scratch' | 'onScript' | 'onEnd'> {
  files: string[]
  ifExists: IfExists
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

type Settings = RunOptions & SurveyOptions

/** Measures the scripts into `out`, or into `out/base` and `out/head`. False where this shard has nothing. */
export async function runScripts(options: RunOptions): Promise<boolean> {
  const cwd = realPath(process.cwd())
  const clear = await claimFolder(options.out, options.ifExists)
  const scratch = realPath(mkdtempSync(join(tmpdir(), 'perfrec-')))
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
  process.on('exit', removeScratch)
  const outputs = new Outputs(cwd, options.out, scratch)
  const lateOutputs = (): Finding[] => {
    const findings = outputs.rest()
    for (const { message } of findings) options.onWarning(message)
    return findings
  }
  const atEnd: (() => Promise<void>)[] = []
  try {
    const patterns = options.files.map((pattern) => portable(pattern, cwd))
    const settings = {
      ...options,
      scratch,
      patterns,
      onScript: (path: string) => outputs.expect(path),
      onEnd: (action: () => Promise<void>) => void atEnd.push(action),
    }
    const found = await survey(cwd, settings)
    const { scripts, units, sides } = found
    const { findings, refusal } = review(found, outputs, settings)
    const failed = scripts.filter(({ failure }) => failure !== undefined)
    const stop = refusal ?? (failed.length === 0 ? nothingChosen(found, findings, settings) : undefined)
    // A finding ends in its advice, which is not given twice.
    const isSaid = (message: string): boolean =>
      !!stop?.message.endsWith(message.split('; ').at(-1) as string)
    for (const { message } of findings) if (!isSaid(message)) options.onWarning(message)
    if (stop !== undefined) throw stop
    clear()
    for (const script of failed) reportScript(script, found, settings)
    for (const side of sides) {
      const records = units.some(({ members }) => members.some(({ script }) => script.side === side))
      if (records || existsSync(side.out))
        storeFindings(
          side.out,
          findings.filter(({ pair }) => side.role === 'head' || pair !== undefined),
        )
    }
    let mayHaveChanged = false
    const onProgress = (progress: Progress): void => {
      mayHaveChanged ||= !/^(unchanged|done)/.test(progress.outcome ?? 'done')
      options.onProgress(progress)
    }
    await measure(units, performance.now() - found.discoveryMs, { ...settings, onProgress })
    if (mayHaveChanged) await profileChanges(found, settings)
    if (existsSync(sides[0].out)) storeFindings(sides[0].out, lateOutputs())
    return units.length > 0 || sides.some(({ out }) => failed.length > 0 && existsSync(out))
  } finally {
    await Promise.all(atEnd.map((action) => action()))
    lateOutputs()
    removeScratch()
    process.off('exit', removeScratch)
  }
}

function nothingChosen(
  { scripts }: Survey,
  findings: Finding[],
  { filters }: Settings,
): InputError | undefined {
  const all = planUnits(scripts, false)
  if (all.length === 0) {
    const reasons = findings.filter(({ unmeasured }) => unmeasured).map(({ message }) => message)
    return new InputError(reasons[0] ?? 'the scripts run no task and record nothing')
  }
  if (filterUnits(all, filters).length > 0) return undefined
  return new InputError(
    `no benchmark matches ${filters.map((filter) => `"${filter}"`).join(' or ')}; the first is "${all[0].name}"`,
  )
}

/** A script that failed takes with it the benchmarks that only the other side got to. */
function reportScript(failed: Script, { scripts, units }: Survey, settings: Settings): void {
  const { side, path } = failed
  const failure = failed.failure as ScriptFailure
  const counterpart = counterpartOf(failed, scripts)
  // A row for a script that runs in the head would have only a base, and read as removed.
  if (side.role === 'head' || counterpart === undefined || counterpart.failure)
    reportFailure(path, failure, settings)
  else settings.onNotice(`${path} (base) ${failure.message}`, failure.output)
  const cause = `${failed.isCommand ? 'it' : `its script ${path}`} ${side.role === 'head' ? 'failed' : failure.message}`
  for (const { name, members } of units) {
    const [{ script }] = members
    if (members.length > 1 || script !== counterpart) continue
    if (failed.isCommand && side.role === 'head') continue
    for (const lost of script.recorded?.names ?? [name]) storeFailure(side, lost, cause)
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
  await schedule(jobs, budget, () => performance.now(), settings.onProgress)
}
