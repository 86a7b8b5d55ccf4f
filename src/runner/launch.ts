import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { packagePath } from '../runtime/package-path.js'
import { ASSIGNMENT, type Assignment, type Needs, type Purpose } from './protocol.js'
import type { Side } from './side.js'
import type { Tracing } from './trace.js'
import { typeScriptLoader } from './typescript/loader.js'

/** A script, and how it has to be started. */
export interface Launch {
  side: Side
  /** From the side's folder. */
  path: string
  needs: Needs
  /** Set where it loads TypeScript. Without `tsconfig`, it is the one of the side's folder. */
  typescript?: { tsconfig?: string }
}

export interface LaunchOptions extends Purpose {
  /** Where the script's own recorders are told to write. */
  out: string
  /** For V8. */
  flags?: string[]
  tracing?: Tracing
}

/** Node's arguments and variables for one process of a script. */
export function launchCommand(
  { side, path, needs, typescript }: Launch,
  { out, flags = [], tracing, ...purpose }: LaunchOptions,
): { args: string[]; env: NodeJS.ProcessEnv } {
  const script = resolve(side.cwd, path)
  const engine = [...flags, '--expose-gc']
  const assignment: Assignment = { script, engineFlags: engine.length, ...needs, ...purpose }
  const loader = typescript && typeScriptLoader(typescript.tsconfig)
  const preloads = [...(loader ? [loader.file] : []), packagePath('dist/src/runner/child/preload.js')]
  const env = { ...side.env, ...loader?.env, PERFREC_OUT: out, [ASSIGNMENT]: JSON.stringify(assignment) }
  return {
    args: [
      ...engine,
      ...preloads.map((file) => `--import=${pathToFileURL(file)}`),
      ...side.nodeOptions,
      script,
      ...side.args,
    ],
    env: tracing?.within(env) ?? env,
  }
}
