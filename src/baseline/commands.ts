import { delimiter, join } from 'node:path'
import { InputError } from '../ftdc/input-error.js'
import { foldersUp } from '../runtime/paths.js'
import { ProcessGroup } from '../runtime/process-group.js'

export interface CommandOptions {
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

/** Runs a command with the folder's installed programs at hand, as a package's script has them. */
export async function runStep(
  { command, name, advice }: Step,
  cwd: string,
  env: NodeJS.ProcessEnv,
  { signal, onNotice }: CommandOptions,
): Promise<void> {
  const programs = foldersUp(cwd).map((folder) => join(folder, 'node_modules', '.bin'))
  const PATH = [...programs, env.PATH].filter(Boolean).join(delimiter)
  const group = new ProcessGroup(command, [], { cwd, env: { ...env, PATH, PWD: cwd }, shell: true, signal })
  const problem = await group.ended
  signal.throwIfAborted()
  if (problem === undefined) return
  onNotice(`${name} printed:`, group.output)
  throw new InputError(`${name} command "${command}" ${problem}${advice === undefined ? '' : `; ${advice}`}`)
}
