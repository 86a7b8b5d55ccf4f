// Keeps the tracer in the processes that a script starts with variables of their own.
import childProcess from 'node:child_process'
import { promisify } from 'node:util'
import { type TraceSettings, withTracer } from '../discovery/trace-format.js'

type Starter = ((...args: unknown[]) => unknown) & { [promisify.custom]?: Starter }

const STARTERS = ['spawn', 'spawnSync', 'exec', 'execSync', 'execFile', 'execFileSync', 'fork']

export function traceChildren(settings: TraceSettings): void {
  const traced = (argument: unknown): unknown => {
    const env = (argument as { env?: NodeJS.ProcessEnv } | null | undefined)?.env
    return env ? { ...(argument as object), env: withTracer(env, settings) } : argument
  }
  const wrap = (start: Starter): Starter => {
    const promised = start[promisify.custom]
    const wrapped = (...args: unknown[]): unknown => start(...args.map(traced))
    return Object.assign(wrapped, promised && { [promisify.custom]: wrap(promised) })
  }
  const starters = childProcess as unknown as Record<string, Starter>
  for (const name of STARTERS) starters[name] = wrap(starters[name])
}
