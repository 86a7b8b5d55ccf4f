import { mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { packagePath } from '../runtime/package-path.js'
import { isInside, realPath } from '../runtime/paths.js'
import { TRACE, type TraceLine, type TraceSettings } from './trace-format.js'

/** The files that a script touched, in any of its threads and processes, by their real paths. */
export type Trace = Record<TraceLine[0], Set<string>>

export function mergeTraces(traces: Trace[]): Trace {
  const all = (kind: keyof Trace): Set<string> => new Set(traces.flatMap((trace) => [...trace[kind]]))
  return {
    load: all('load'),
    read: all('read'),
    write: all('write'),
    process: all('process'),
    thread: all('thread'),
  }
}

export function backupFolder(scratch: string): string {
  return join(scratch, 'backups')
}

/** The tracing of one process. */
export class Tracing {
  private readonly settings: TraceSettings

  constructor(scratch: string, reads: boolean) {
    this.settings = {
      file: join(mkdtempSync(join(scratch, 'trace-')), 'lines'),
      backups: backupFolder(scratch),
      reads,
    }
    mkdirSync(this.settings.backups, { recursive: true })
    writeFileSync(this.settings.file, '')
  }

  /** These variables, with those that turn tracing on. */
  within(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
    const tracer = JSON.stringify(packagePath('dist/src/runner/child/tracer.cjs'))
    return {
      ...env,
      NODE_OPTIONS: `${env.NODE_OPTIONS ?? ''} --require ${tracer}`,
      [TRACE]: JSON.stringify(this.settings),
    }
  }

  /** What was traced, without our own files. */
  read(): Trace {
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
