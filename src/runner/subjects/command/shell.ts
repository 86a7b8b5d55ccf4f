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
import type { Context } from '../../context.js'
import { Tracing } from '../../discovery/trace.js'
import type { Command } from '../../programs.js'
import { outOfMemory, ScriptFailure } from '../../script-failure.js'
import type { Side } from '../../side.js'

export interface CommandRun extends Omit<UsageNote, 'kind'> {
  ms: number
}

/** Node cannot ask the system what one child used, and this program can: peak kilobytes, and user and system seconds. */
const TIME = ['/usr/bin/time', '-f', '%M %U %S']

let hasTime: boolean | undefined

/** Runs a command without recording it. That fills the caches, and shows what any Node process of the command loads. */
export async function discoverCommand(path: string, side: Side, context: Context): Promise<Command> {
  const start = performance.now()
  const tracing = new Tracing(context, true)
  let failure: ScriptFailure | undefined
  try {
    await run(path, side, tracing.within(side.env), context, { stdout: 'pipe' })
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    failure = error
  }
  return { kind: 'command', side, path, failure, trace: tracing.read(), spentMs: performance.now() - start }
}

export async function timeCommand({ path, side }: Command, context: Context): Promise<CommandRun> {
  hasTime ??= process.platform === 'linux' && spawnSync(TIME[0], [...TIME.slice(1), 'true']).status === 0
  if (hasTime) {
    const report = join(context.scratch, 'usage')
    const ms = await run(path, side, side.env, context, { stdout: 'ignore', report })
    const [kilobytes, user, system] = readFileSync(report, 'utf8').split(' ').map(Number)
    return {
      ms,
      cpuTime: Math.round(1000 * (user + system)) * NS_PER_MS,
      peakMemory: 1024 * kilobytes || undefined,
    }
  }
  const [before, exits] = [childrenCpuNs(), ProcessGroup.exits]
  const ms = await run(path, side, side.env, context, { stdout: 'ignore' })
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
  { stdout, report }: { stdout: 'pipe' | 'ignore'; report?: string },
): Promise<number> {
  const [program, ...args] =
    report === undefined ? [command] : [...TIME, '-o', report, '/bin/sh', '-c', command]
  const env = withPrograms(variables, side.cwd)
  const start = performance.now()
  const group = new ProcessGroup(program, args, {
    cwd: side.cwd,
    env,
    shell: report === undefined,
    stdio: ['ignore', stdout, 'pipe'],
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
