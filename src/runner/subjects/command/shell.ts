// Runs the user's shell command on one side, and finds out what it used.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Failure } from '../../../analysis/findings/run.js'
import { withPrograms } from '../../../baseline/commands.js'
import type { UsageNote } from '../../../points/notes.js'
import { NS_PER_MS } from '../../../runtime/duration.js'
import { ProcessGroup } from '../../../runtime/process-group.js'
import { processStatus } from '../../../runtime/process-status.js'
import { Transcript } from '../../../runtime/transcript.js'
import type { RunConfig } from '../../config.js'
import type { Context } from '../../context.js'
import { Tracing } from '../../discovery/trace.js'
import type { Command } from '../../programs.js'
import { outOfMemory, ScriptFailure } from '../../script-failure.js'
import type { Side } from '../../side.js'
import { readFigures } from '../reported/figures.js'
import { printedBy } from './output.js'

export interface CommandRun extends Omit<UsageNote, 'kind'> {
  ms: number
}

/** Node cannot ask the system what one child used, and this program can: peak kilobytes, and user and system seconds. */
const TIME = ['/usr/bin/time', '-f', '%M %U %S']

let hasTime: boolean | undefined

/** Runs a command without recording it. That fills the caches, and shows what it prints and what its Node processes load. */
export async function discoverCommand(
  path: string,
  side: Side,
  { prepare, reported }: Pick<RunConfig, 'prepare' | 'reported'>,
  context: Context,
): Promise<Command> {
  const start = performance.now()
  const tracing = new Tracing(context, true)
  const command = { kind: 'command', side, path, prepare } as const
  const transcript = new Transcript()
  let shown: Pick<Command, 'failure' | 'reported' | 'printed'>
  try {
    await prepareFor(command, context)
    await run(path, side, tracing.within(side.env), context, { transcript })
    shown = reported
      ? { reported: readFigures(transcript, command) }
      : { printed: printedBy(transcript, command) }
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    shown = { failure: error }
  }
  return { ...command, ...shown, trace: tracing.read(), spentMs: performance.now() - start }
}

/** Runs the user's untimed step before an execution. */
export async function prepareFor(
  { prepare, side }: Pick<Command, 'prepare' | 'side'>,
  context: Context,
): Promise<void> {
  try {
    if (prepare !== undefined) await run(prepare, side, side.env, context, { transcript: new Transcript() })
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    throw new ScriptFailure(side, { kind: 'prepare', failure: error.failure }, error.output)
  }
}

/** Without a `transcript`, its output is thrown away, which costs it least. */
export async function timeCommand(
  { path, side }: Command,
  context: Context,
  transcript?: Transcript,
): Promise<CommandRun> {
  hasTime ??= process.platform === 'linux' && spawnSync(TIME[0], [...TIME.slice(1), 'true']).status === 0
  if (hasTime) {
    const report = join(context.scratch, 'usage')
    const ms = await run(path, side, side.env, context, { transcript, report })
    const [kilobytes, user, system] = readFileSync(report, 'utf8').split(' ').map(Number)
    return {
      ms,
      cpuTime: Math.round(1000 * (user + system)) * NS_PER_MS,
      peakMemory: 1024 * kilobytes || undefined,
    }
  }
  const [before, exits] = [childrenCpuNs(), ProcessGroup.exits]
  const ms = await run(path, side, side.env, context, { transcript })
  // The system adds up all children that have ended, also those of another run in this process.
  const isAlone = process.platform === 'linux' && ProcessGroup.exits === exits + 1
  return { ms, cpuTime: isAlone ? childrenCpuNs() - before : undefined }
}

/** Gives the milliseconds from the start to the exit. With a `report`, `TIME` writes the usage into that file. */
async function run(
  command: string,
  side: Side,
  variables: NodeJS.ProcessEnv,
  { signal, timeoutMs }: Context,
  { transcript, report }: { transcript?: Transcript; report?: string },
): Promise<number> {
  const [program, ...args] =
    report === undefined ? [command] : [...TIME, '-o', report, '/bin/sh', '-c', command]
  const env = withPrograms(variables, side.cwd)
  const start = performance.now()
  const group = new ProcessGroup(program, args, {
    cwd: side.cwd,
    env,
    shell: report === undefined,
    stdio: ['ignore', transcript ? 'pipe' : 'ignore', 'pipe'],
    transcript,
    signal,
  })
  let end = start
  group.child.prependListener('exit', () => {
    end = performance.now()
  })
  let overdue: Failure | undefined
  const timer = setTimeout(
    () => {
      overdue = { kind: 'overdue', timeoutMs }
      group.kill()
    },
    Math.min(timeoutMs, 2 ** 31 - 1),
  )
  const exit = await group.ended
  clearTimeout(timer)
  signal.throwIfAborted()
  if (exit === undefined) return end - start
  throw new ScriptFailure(side, overdue ?? outOfMemory(group.output) ?? { kind: 'exit', exit }, group.output)
}

function childrenCpuNs(): number {
  return process.platform === 'linux' ? processStatus(process.pid).childrenCpuMs * NS_PER_MS : 0
}
