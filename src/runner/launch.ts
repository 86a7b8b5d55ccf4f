import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Start } from '../harnesses/harness.js'
import { KEEP_MAPS } from '../harnesses/source-maps.js'
import { uniqueId } from '../runtime/ids.js'
import { packagePath } from '../runtime/package-path.js'
import { LAUNCH_VARIABLE, PAIR_VARIABLE, REDIRECT_VARIABLE } from '../runtime/run-variables.js'
import type { Tracing } from './discovery/trace.js'
import { ASSIGNMENT, type Assignment, type Needs, type Purpose } from './protocol.js'
import type { Engine } from './rounds/v8-flags.js'
import type { Side } from './side.js'
import { typeScriptLoader } from './typescript/loader.js'

/** The folder in `out` for redirected files. */
export const REDIRECTED = 'redirected'

/** What one script is started with, before the flags and arguments that the user gives all scripts. */
export interface Invocation {
  nodeOptions?: string[]
  args?: string[]
  env?: Record<string, string>
  /** Its working folder, from the side's folder. */
  cwd?: string
}

/** A script, and how it has to be started. */
export interface Launch extends Invocation {
  side: Side
  /** From the side's folder. */
  path: string
  needs: Needs
  /** Set where it loads TypeScript. Without `tsconfig`, it is the one of the side's folder. */
  typescript?: { tsconfig?: string }
  /** Set where its harness has a launcher. */
  start?: Start
  /** Whether the files that its recorders would write elsewhere go into `out`. */
  redirect?: boolean
}

export interface LaunchOptions extends Partial<Engine> {
  purpose: Purpose
  /** Where the script's own recorders are told to write. */
  out: string
  /** An id that the other side's run has too, for the script's own recorders. */
  pair?: string
  tracing?: Pick<Tracing, 'within'>
}

/** Node's arguments, variables and folder for one process of a script, and the assignment to send it. */
export function launchCommand(
  { side, path, needs, typescript, start, redirect, ...own }: Launch,
  { out, pair, flags = [], ballast = 0, tracing, purpose }: LaunchOptions,
): { args: string[]; env: NodeJS.ProcessEnv; cwd: string; assignment: Assignment } {
  const script = start?.main ?? resolve(side.cwd, path)
  const engine = [...flags, '--expose-gc']
  const assignment: Assignment = { engineFlags: engine.length, ballast, purpose, ...needs }
  const loader = typescript && typeScriptLoader(typescript.tsconfig, side.env)
  const preloads = [...(loader ? [loader.file] : []), packagePath('dist/src/runner/child/preload.js')]
  const env = {
    ...side.env,
    ...start?.env,
    ...loader?.env,
    ...own.env,
    PERFREC_OUT: out,
    [REDIRECT_VARIABLE]: redirect ? join(out, REDIRECTED) : undefined,
    [PAIR_VARIABLE]: pair && `${pair}/${side.role}`,
    [LAUNCH_VARIABLE]: uniqueId(),
    [KEEP_MAPS]: 'instrument' in purpose && purpose.instrument === 'profiler' ? '1' : undefined,
    [ASSIGNMENT]: '1',
  }
  return {
    args: [
      ...engine,
      ...preloads.map((file) => `--import=${pathToFileURL(file)}`),
      ...(start?.nodeOptions ?? []),
      ...(own.nodeOptions ?? []),
      ...side.nodeOptions,
      script,
      ...(own.args ?? []),
      ...side.args,
    ],
    env: tracing?.within(env) ?? env,
    cwd: start?.cwd ?? resolve(side.cwd, own.cwd ?? '.'),
    assignment,
  }
}
