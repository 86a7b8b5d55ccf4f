import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packagePath } from '../../runtime/package-path.js'
import { isInside, realPath } from '../../runtime/paths.js'
import type { Context } from '../context.js'
import { type TraceLine, type TraceSettings, withTracer } from './trace-format.js'

/** The files that a script touched, in any of its threads and processes, by their real paths. */
export type ScriptTrace = Record<TraceLine[0], Set<string>>

export function mergeTraces(traces: ScriptTrace[]): ScriptTrace {
  const all = (kind: keyof ScriptTrace): Set<string> => new Set(traces.flatMap((trace) => [...trace[kind]]))
  return {
    load: all('load'),
    read: all('read'),
    write: all('write'),
    process: all('process'),
    thread: all('thread'),
  }
}

/** The tracing of one process. */
export class Tracing {
  private readonly settings: TraceSettings

  constructor({ scratch, backups }: Context, reads: boolean) {
    this.settings = {
      tracer: packagePath('dist/src/runner/child/tracer.cjs'),
      file: join(mkdtempSync(join(scratch, 'trace-')), 'lines'),
      backups,
      reads,
    }
    writeFileSync(this.settings.file, '')
  }

  within(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    return withTracer(env, this.settings)
  }

  /** What was traced, without our own files. */
  read(): ScriptTrace {
    const trace = mergeTraces([])
    const own = packagePath('dist')
    // What follows the last line break is empty, or was cut off by a kill.
    for (const line of readFileSync(this.settings.file, 'utf8').split('\n').slice(0, -1)) {
      const [kind, path] = JSON.parse(line) as TraceLine
      if (kind === 'load' || kind === 'read') {
        if (!isInside(path, own)) trace[kind].add(realPath(path))
      } else trace[kind].add(path)
    }
    return trace
  }
}
