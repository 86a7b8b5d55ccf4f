// Runs the user's shell command on one side, and finds out what it used.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { withPrograms } from '../baseline/commands.js'
import type { UsageNote } from '../points/notes.js'
import { NS_PER_MS } from '../runtime/duration.js'
import { ProcessGroup } from '../runtime/process-group.js'
import { processStatus } from '../runtime/process-status.js'
import { Tracing } from './discovery/trace.js'
import { emptyScript, type Script } from './script.js'
import { ScriptFailure } from './script-process.js'
import type { Limits, Side } from './side.js'

export interface CommandRun extends Omit<UsageNote, 'kind'> {
  ms: number
}

/** Node cannot ask the system for a child's peak memory, and this program can. */
const TIME = '/usr/bin/time'

let hasTime: boolean | undefined

/** The first run is not recorded. It fills the caches, and shows what any Node process of the command loads. */
export async function tryCommand(command: string, side: Side, limits: Limits): Promise<Script> {
  const start = performance.now()
  const tracing = new Tracing(limits.scratch, true)
  const script = emptyScript({
    side,
    path: command,
    needs: { callOthers: false, copies: {}, threads: false },
  })
  try {
    await run(command, { ...side, env: tracing.within(side.env) }, limits, undefined, 'pipe')
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    script.failure = error
  }
  return { ...script, isCommand: true, trace: tracing.read(), spentMs: performance.now() - start }
}

export async function timeCommand(command: string, side: Side, limits: Limits): Promise<CommandRun> {
  hasTime ??= process.platform === 'linux' && spawnSync(TIME, ['-f', '%M', 'true']).status === 0
  const report = hasTime ? join(limits.scratch, 'memory') : undefined
  const before = childrenCpuNs()
  const ms = await run(command, side, limits, report, 'ignore')
  const after = childrenCpuNs()
  return {
    ms,
    cpuTime: before === undefined || after === undefined ? undefined : after - before,
    peakMemory: report === undefined ? undefined : 1024 * Number(readFileSync(report, 'utf8')) || undefined,
  }
}

/** It gives the milliseconds from the start to the exit. The command is one argument of the shell, as it is. */
async function run(
  command: string,
  side: Side,
  { signal, timeoutMs }: Limits,
  memoryReport: string | undefined,
  stdout: 'pipe' | 'ignore',
): Promise<number> {
  const [program, ...args] =
    memoryReport === undefined ? [command] : [TIME, '-f', '%M', '-o', memoryReport, '/bin/sh', '-c', command]
  const env = withPrograms(side.env, side.cwd)
  const start = performance.now()
  const group = new ProcessGroup(program, args, {
    cwd: side.cwd,
    env,
    shell: memoryReport === undefined,
    stdio: ['ignore', stdout, 'pipe'],
    signal,
  })
  let end = start
  group.child.prependListener('exit', () => {
    end = performance.now()
  })
  let late = false
  const timer = setTimeout(
    () => {
      late = true
      group.kill()
    },
    Math.min(timeoutMs, 2 ** 31 - 1),
  )
  const problem = await group.ended
  clearTimeout(timer)
  signal.throwIfAborted()
  if (problem === undefined) return end - start
  const message = late ? `did not end within ${timeoutMs / 1000} s (--timeout sets the limit)` : problem
  throw new ScriptFailure(side, message, group.output)
}

function childrenCpuNs(): number | undefined {
  return process.platform === 'linux' ? processStatus(process.pid).childrenCpuMs * NS_PER_MS : undefined
}
