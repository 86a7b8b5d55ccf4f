import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { InputError } from '../ftdc/input-error.js'
import { loadRun } from '../runs/load.js'
import type { Launch } from './launch.js'
import type { Report } from './protocol.js'
import { ScriptFailure, ScriptProcess } from './script-process.js'
import type { Limits, Side } from './side.js'
import { mergeTraces, type Trace, Tracing } from './trace.js'
import { hasTsconfig, isTypeScript, ownTsconfig } from './typescript/loader.js'

/** What one run of a script, without measuring, showed. */
export interface Script extends Launch {
  tasks: string[]
  /** The names that several of its tasks have, with how many each. */
  repeated: Map<string, number>
  skipped: Extract<Report, { type: 'skipped' }>[]
  /** The time of day at which it came to its first task. */
  firstTaskAt?: number
  /** What a script without tasks recorded for itself. `folder` holds that, where it counts as a replicate. */
  recorded?: { folder?: string; names: string[] }
  /** What a script with tasks recorded for itself, which is not measured. */
  alsoRecorded?: string[]
  trace: Trace
  /** How long it took to learn all this. */
  spentMs: number
  failure?: ScriptFailure
  /** What it caught and printed, before it exited with 0. */
  printedError?: ScriptFailure
}

export interface DiscoveryOptions extends Limits {
  /** With a baseline, all that a script reads is traced, which would show in its own recordings. */
  against?: string
}

/** Runs a script to its end, to learn its tasks and what it needs. `callOthers` says that it needs that. */
export async function discover(
  side: Side,
  path: string,
  options: DiscoveryOptions,
  callOthers: boolean = false,
): Promise<Script> {
  const script = await runThrough(side, path, options, callOthers)
  const stoppedEarly = script.printedError || script.skipped.some(({ why }) => why === 'cut-short')
  if (!stoppedEarly || script.needs.callOthers || script.tasks.length === 0) return script
  // It may have given up, without failing, because its tasks were not called.
  const again = await runThrough(side, path, options, true)
  const helped = again.failure === undefined && again.tasks.length > script.tasks.length
  return helped ? again : { ...script, printedError: again.failure ?? again.printedError }
}

async function runThrough(
  side: Side,
  path: string,
  options: DiscoveryOptions,
  callOthers: boolean,
): Promise<Script> {
  const tsconfig = hasTsconfig(side) ? undefined : ownTsconfig(path, side.cwd)
  let launch: Launch | undefined = {
    side,
    path,
    needs: { callOthers, tinybench: [], threads: true },
    typescript: isTypeScript(path) ? { tsconfig } : undefined,
  }
  const tried = new Set([tsconfig])
  for (;;) {
    const script: Script | Launch = await attempt(launch, options)
    if (!('tasks' in script)) launch = script
    else launch = remedy(script, launch, tried)
    if (launch === undefined) return script as Script
  }
}

/**
 * Calls these tasks once, and adds what they load and read to the script's trace. It returns whether the
 * script then came to more tasks than it had before.
 */
export async function probe(script: Script, tasks: string[], limits: Limits): Promise<boolean> {
  const start = performance.now()
  const tracing = new Tracing(limits.scratch, true)
  const out = mkdtempSync(join(limits.scratch, 'out-'))
  const child = new ScriptProcess(script, { out, tracing, probe: tasks }, limits)
  let count = 0
  try {
    for (let report = await child.next(); report !== undefined; report = await child.next())
      if (report.type === 'task') count++
  } catch (error) {
    // Measuring will meet the same failure, and put it down to its task.
    if (!(error instanceof ScriptFailure)) throw error
  }
  script.trace = mergeTraces([script.trace, tracing.read()])
  script.spentMs += performance.now() - start
  return count > script.tasks.length
}

/** It gives a launch to try instead, where the script loads a copy of tinybench that was not foreseen. */
async function attempt(launch: Launch, options: DiscoveryOptions): Promise<Script | Launch> {
  const start = performance.now()
  const out = mkdtempSync(join(options.scratch, 'out-'))
  const tracing = new Tracing(options.scratch, options.against !== undefined)
  const child = new ScriptProcess(launch, { out, tracing }, options)
  const needs = { ...launch.needs, threads: false }
  const found: Omit<Script, 'trace' | 'spentMs'> = {
    ...launch,
    needs,
    tasks: [],
    repeated: new Map(),
    skipped: [],
  }
  try {
    for (let report = await child.next(); report !== undefined; report = await child.next()) {
      if (report.type === 'skipped') found.skipped.push(report)
      if (report.type === 'tinybench') {
        await child.close(0)
        return { ...launch, needs: { ...launch.needs, tinybench: [...needs.tinybench, report.file] } }
      }
      if (report.type !== 'task') continue
      const { name, repeats, inThread, at } = report
      found.tasks.push(name)
      if (repeats !== undefined) found.repeated.set(repeats, (found.repeated.get(repeats) ?? 1) + 1)
      found.firstTaskAt ??= at
      needs.threads ||= inThread
    }
    found.printedError = child.printedError
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    found.failure = error
  }
  const names = found.failure ? [] : await recordedIn(out)
  if (found.tasks.length > 0) found.alsoRecorded = names
  else if (names.length > 0)
    found.recorded = { names, folder: options.against === undefined ? out : undefined }
  return { ...found, trace: tracing.read(), spentMs: performance.now() - start }
}

/** Another way to start a script that failed. `tried` has the tsconfig files that did not help. */
function remedy(
  { failure, tasks }: Script,
  launch: Launch,
  tried: Set<string | undefined>,
): Launch | undefined {
  if (failure === undefined || failure.message.startsWith('hung')) return undefined
  const { side, path, needs, typescript } = launch
  if (typescript === undefined && /Unknown file extension "\.([cm]?ts|tsx)"/.test(failure.output))
    return { ...launch, typescript: {} }
  // It may have been checking what its tasks left behind.
  if (tasks.length > 0 && !needs.callOthers) return { ...launch, needs: { ...needs, callOthers: true } }
  if (typescript === undefined || side.env.TSX_TSCONFIG_PATH) return undefined
  const importer = /(?:imported from |Require stack:\s+- )(.+)/.exec(failure.output)?.[1]
  const tsconfig = [path, importer ?? path]
    .map((file) => ownTsconfig(file, side.cwd))
    .find((file) => file !== undefined && !tried.has(file))
  tried.add(tsconfig)
  return tsconfig === undefined ? undefined : { ...launch, typescript: { tsconfig } }
}

async function recordedIn(folder: string): Promise<string[]> {
  try {
    return (await loadRun([folder], { onWarning: () => {} })).benchmarks.map(({ name }) => name)
  } catch (error) {
    if (error instanceof InputError) return []
    throw error
  }
}
