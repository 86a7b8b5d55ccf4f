import { existsSync, mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import type { Context } from '../context.js'
import { type Launch, REDIRECTED } from '../launch.js'
import { emptyScript, isIdle, type Script } from '../programs.js'
import type { LoopReport } from '../protocol.js'
import { ScriptFailure } from '../script-failure.js'
import { ScriptProcess } from '../script-process.js'
import { findRecorded, knowsOut } from '../subjects/loop/recordings.js'
import { readFigures } from '../subjects/reported/figures.js'
import { isTypeScript, ownTsconfig } from '../typescript/loader.js'
import { Tracing } from './trace.js'

/** The flags of Node that a harness cannot start without, by what it prints where they are missing. */
const WANTED_FLAGS: [sign: RegExp, flags: string[]][] = [
  [/--allow-natives-syntax|SyntaxError: Unexpected token '%'/, ['--allow-natives-syntax']],
  [/No such built-in module: node:bench/, ['--experimental-bench', '--bench', '--bench-isolation=none']],
]

/** The same launch, for a script that comes to all its tasks only where those are called. */
export function callingOthers(launch: Launch): Launch {
  return { ...launch, needs: { ...launch.needs, callOthers: true, threads: true } }
}

/** Runs a script to its end, to learn its tasks and what it needs. */
export async function discover(launch: Launch, context: Context): Promise<Script> {
  const script = await runThrough(launch, context)
  const stoppedEarly = script.printedError || script.skipped.some(({ why }) => why === 'cut-short')
  if (!stoppedEarly || script.needs.callOthers || script.tasks.length === 0) return script
  // It may have given up, without failing, because its tasks were not called.
  const again = await runThrough(callingOthers(script), context)
  const helped =
    again.failure === undefined &&
    (again.tasks.length > script.tasks.length || (script.printedError && !again.printedError))
  return helped ? again : { ...script, printedError: again.failure ?? again.printedError }
}

async function runThrough(first: Launch, context: Context): Promise<Script> {
  const tried = new Set([first.typescript?.tsconfig])
  for (let launch = first; ; ) {
    const { script, next = remedy(script, launch, tried) } = await attempt(launch, context)
    if (next === undefined) return script
    launch = next
  }
}

/** Runs a script once. `next` is a launch to try instead, where this one showed that it was not right. */
async function attempt(launch: Launch, context: Context): Promise<{ script: Script; next?: Launch }> {
  const start = performance.now()
  const out = mkdtempSync(join(context.scratch, 'out-'))
  // Reads matter only to a baseline, and tracing them would show in a script's own recordings.
  const tracing = new Tracing(context, launch.side.compared)
  const child = new ScriptProcess(launch, { purpose: { mode: 'list' }, out, tracing }, context)
  const needs = { ...launch.needs, threads: false }
  const script = emptyScript({ ...launch, needs })
  let loop: LoopReport | undefined
  try {
    for (let report = await child.next(); report !== undefined; report = await child.next()) {
      if (report.type === 'skipped') script.skipped.push(report)
      if (report.type === 'loop') loop = report
      if (report.type === 'timing') script.timing = report
      if (report.type === 'harness') {
        await child.close(0)
        const { harness, file } = report
        const copies = { ...needs.copies, [harness]: [...(needs.copies[harness] ?? []), file] }
        return { script, next: { ...launch, needs: { ...launch.needs, copies } } }
      }
      if (report.type !== 'task') continue
      const { name, repeats, inThread, at } = report
      script.tasks.push(name)
      if (report.group) script.groups.set(name, report.group)
      if (repeats !== undefined) script.repeated.set(repeats, (script.repeated.get(repeats) ?? 1) + 1)
      script.firstTaskAt ??= at
      needs.threads ||= inThread
    }
    script.printedError = child.printedError
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    script.failure = error
  }
  script.trace = tracing.read()
  for (const file of launch.start?.reads ?? []) script.trace.read.add(file)
  // Redirecting is only for a script that has nothing else to measure, and does not look for its files where it put them.
  const misplaced = script.tasks.length > 0 || knowsOut(out) || script.failure?.output.includes('ENOENT')
  if (misplaced && existsSync(join(out, REDIRECTED))) return { script, next: { ...launch, redirect: false } }
  script.redirect &&= !misplaced
  if (script.failure === undefined) Object.assign(script, await findRecorded(script, out, loop))
  if (isIdle(script) && script.skipped.length === 0)
    script.reported = readFigures(child.transcript, script, script.timing)
  script.spentMs = performance.now() - start
  return { script }
}

/** Another way to start a script that failed. `tried` has the tsconfig files that did not help. */
function remedy(
  { failure, tasks, trace }: Script,
  launch: Launch,
  tried: Set<string | undefined>,
): Launch | undefined {
  if (failure === undefined || failure.failure.kind === 'hung') return undefined
  const { side, path, needs, typescript, start } = launch
  const [, flags] = WANTED_FLAGS.find(([sign]) => sign.test(failure.output)) ?? []
  const exists = !flags?.[0].startsWith('--experimental') || process.allowedNodeEnvironmentFlags.has(flags[0])
  if (flags && exists && !launch.nodeOptions?.includes(flags[0]))
    return { ...launch, nodeOptions: [...(launch.nodeOptions ?? []), ...flags] }
  // Node either refuses TypeScript, or strips its types and fails on the rest.
  const meetsTypeScript =
    [...trace.load].some(isTypeScript) ||
    /\.([cm]?ts|tsx)\b/.test(failure.output) ||
    existsSync(
      /Cannot find module '(.+)\.([cm]?)js'/.exec(failure.output)?.slice(1).join('.').concat('ts') ?? '',
    )
  if (typescript === undefined && start === undefined && meetsTypeScript) return { ...launch, typescript: {} }
  // It may have been checking what its tasks left behind.
  if (tasks.length > 0 && !needs.callOthers) return callingOthers(launch)
  if (typescript === undefined || side.env.TSX_TSCONFIG_PATH) return undefined
  const importer = /(?:imported from |Require stack:\s+- )(.+)/.exec(failure.output)?.[1]
  const tsconfig = [path, importer ?? path]
    .map((file) => ownTsconfig(file, side.cwd))
    .find((file) => file !== undefined && !tried.has(file))
  tried.add(tsconfig)
  return tsconfig === undefined ? undefined : { ...launch, typescript: { tsconfig } }
}
