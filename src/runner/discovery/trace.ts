import { mkdtempSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { isAbsolute, join } from 'node:path'
import { isInstalled } from '../../baseline/files.js'
import { packagePath } from '../../runtime/package-path.js'
import { isInside, realPath } from '../../runtime/paths.js'
import type { Context } from '../context.js'
import {
  TRACE_KINDS,
  type TraceKind,
  type TraceLine,
  type TraceSettings,
  withTracer,
} from './trace-format.js'

/** What a script touched, in any of its threads and processes. Files that it did not only write have their real paths. */
export type ScriptTrace = Record<TraceKind, Set<string>>

export function mergeTraces(traces: ScriptTrace[]): ScriptTrace {
  const all = TRACE_KINDS.map((kind) => [kind, new Set(traces.flatMap((trace) => [...trace[kind]]))])
  return Object.fromEntries(all)
}

/** Whether a file that a script writes is the user's, and no temporary file of the run or a cache of its tools. */
export function isUsersFile(path: string, { isTemporary }: Pick<Context, 'isTemporary'>): boolean {
  return (
    !isTemporary(path) && !isInstalled(path) && !realPath(path).startsWith(join(realPath(tmpdir()), 'tsx'))
  )
}

/** The tracing of one process. */
export class Tracing {
  private readonly context: Context
  private readonly settings: TraceSettings
  /** By the clock for files. */
  private readonly startMs: number

  constructor(context: Context, reads: boolean) {
    this.context = context
    this.settings = {
      tracer: packagePath('dist/src/runner/child/tracer.cjs'),
      file: join(mkdtempSync(join(context.scratch, 'trace-')), 'lines'),
      backups: context.backups,
      reads,
    }
    writeFileSync(this.settings.file, '')
    this.startMs = statSync(this.settings.file).mtimeMs
  }

  within(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    return withTracer(env, this.settings)
  }

  /** What was traced, without our own files. */
  read(): ScriptTrace {
    const trace = mergeTraces([])
    const own = packagePath('dist')
    // What follows the last line break is empty, or was cut off by a kill.
    const texts = readFileSync(this.settings.file, 'utf8').split('\n').slice(0, -1)
    const lines = texts.map((text) => JSON.parse(text) as TraceLine)
    const lastTask = lines.findLastIndex(([kind]) => kind === 'task')
    for (const [i, [kind, path]] of lines.entries()) {
      if (kind === 'load' || kind === 'read') {
        if (!isInside(path, own)) trace[kind].add(realPath(path))
      } else if (kind === 'write' || kind === 'process' || kind === 'thread') trace[kind].add(path)
      // What a script does after its last task, such as storing its results, disturbs no task.
      else if (kind !== 'task' && (i < lastTask || lastTask < 0)) this.addUse(trace, kind, path)
    }
    return trace
  }

  private addUse(trace: ScriptTrace, kind: 'change' | 'hold' | 'connect' | 'bind', given: string): void {
    const isFile = kind === 'change' || kind === 'hold'
    const path = isFile ? realPath(given) : given
    const isOurs = isAbsolute(path) && (!isUsersFile(path, this.context) || isInside(path, this.context.out))
    if (isOurs || /^\/(dev\/(?!shm\/)|proc\/)/.test(given)) return
    const timeOf = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity
    trace[kind === 'hold' && timeOf(path) > this.startMs ? 'change' : kind].add(path)
  }
}
