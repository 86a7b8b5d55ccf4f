import { delimiter, join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { exitText } from '../report/wording/failures.js'
import { FILE_CLOCK_MS } from '../runtime/duration.js'
import { InputError } from '../runtime/input-error.js'
import { foldersUp } from '../runtime/paths.js'
import { ProcessGroup } from '../runtime/process-group.js'

export interface CommandOptions {
  /** The variables of the run. */
  env: NodeJS.ProcessEnv
  signal: AbortSignal
  onNotice(message: string, output?: string): void
}

/** A shell command, and the words for it. */
export interface Step {
  command: string
  /** As in "the build". */
  name: string
  /** What to do where it fails. */
  advice?: string
}

/** The variables for a command, with the folder's installed programs at hand, as a package's script has them. */
export function withPrograms(env: NodeJS.ProcessEnv, cwd: string): NodeJS.ProcessEnv {
  const programs = foldersUp(cwd).map((folder) => join(folder, 'node_modules', '.bin'))
  return { ...env, PATH: [...programs, env.PATH].filter(Boolean).join(delimiter), PWD: cwd }
}

export async function runStep(
  { command, name, advice }: Step,
  cwd: string,
  env: NodeJS.ProcessEnv,
  { signal, onNotice }: CommandOptions,
): Promise<void> {
  const group = new ProcessGroup(command, [], { cwd, env: withPrograms(env, cwd), shell: true, signal })
  group.guard()
  const exit = await group.ended
  signal.throwIfAborted()
  if (exit === undefined) return
  onNotice(`${name} printed:`, group.output)
  throw new InputError(
    `${name} command "${command}" ${exitText(exit)}${advice === undefined ? '' : `; ${advice}`}`,
  )
}

/** Runs the user's build on one side. It returns a time of day: a file that has changed since then is the build's work. */
export async function runBuild(
  command: string,
  cwd: string,
  env: NodeJS.ProcessEnv,
  options: CommandOptions,
): Promise<number> {
  const start = Date.now() + 1
  await setTimeout(FILE_CLOCK_MS)
  await runStep({ command, name: 'the build' }, cwd, env, options)
  return start
}
