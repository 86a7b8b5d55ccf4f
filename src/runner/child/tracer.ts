// Loaded with --require into every thread and process of a script that is being looked at, and never into
// one that takes turns. It writes down each file that is loaded, read or written, and each address.
import fs from 'node:fs'
import { createRequire, syncBuiltinESMExports } from 'node:module'
import { isMainThread, parentPort } from 'node:worker_threads'
import { harnessOf } from '../../harnesses/copies.js'
import { backUp } from '../discovery/backups.js'
import {
  AT_WORK,
  HARNESS_LOADED,
  TIMING_BEGAN,
  TRACE,
  type TraceKind,
  type TraceLine,
  type TraceSettings,
} from '../discovery/trace-format.js'
import { pathIn, watchFileUses } from './file-uses.js'
import { heldFiles, watchAddresses, watchSqlite } from './outside-uses.js'
import { traceChildren } from './trace-children.js'

const { openSync, writeSync } = fs

class Tracer {
  private readonly settings: TraceSettings
  private readonly descriptor: number
  private readonly seen: Set<string> = new Set()
  private busy = false

  constructor(settings: TraceSettings) {
    this.settings = settings
    this.descriptor = openSync(settings.file, 'a')
  }

  note(kind: TraceKind, path: string | undefined): void {
    if (this.busy || path === undefined) return
    this.busy = true
    try {
      if (this.seen.has(kind + path)) return
      this.seen.add(kind + path)
      this.write([kind, path])
      if (kind === 'write') backUp(path, this.settings.backups)
      if (kind === 'load') this.announce(path)
    } catch {
      // The script must not fail for its trace.
    } finally {
      this.busy = false
    }
  }

  endTask(): void {
    this.write(['task', ''])
  }

  private announce(path: string): void {
    // The thread of Node's module hooks compiles a file only to tell its format.
    if (!isMainThread && parentPort === null) return
    const harness = harnessOf(path)
    // Only a thread that the runner reaches has a listener.
    if (harness === undefined || (process as NodeJS.EventEmitter).emit(HARNESS_LOADED, harness, path)) return
    this.write(isMainThread ? ['process', process.argv[1] ?? ''] : ['thread', ''])
  }

  private write(line: TraceLine): void {
    writeSync(this.descriptor, `${JSON.stringify(line)}\n`)
  }
}

/** V8 tells of all code that it compiles, whichever loader brought it. */
function watchCode(tracer: Tracer): void {
  // JSON and addons are not compiled.
  process.on('exit', () => {
    for (const path of Object.keys(createRequire(process.execPath).cache)) tracer.note('load', path)
  })
  if (!process.features.inspector) return
  const session = new (process.getBuiltinModule('node:inspector').Session)()
  session.connect()
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    if (url.startsWith('file:') && URL.canParse(url)) tracer.note('load', pathIn(new URL(url)))
  })
  session.post('Debugger.enable')
  session.post('Debugger.setSkipAllPauses', { skip: true })
  // The debugger makes promises several times slower. Once it is enabled again, it tells of the modules that it missed.
  process.once(TIMING_BEGAN, () => {
    session.post('Debugger.disable')
    process.on('exit', () => session.post('Debugger.enable'))
  })
}

/** Traces reads and writes, and what another copy of the script would use too. */
function watchSharing(tracer: Tracer): void {
  // Two sides can append to one log, unless they also read it.
  const [appended, read] = [new Set<string>(), new Set<string>()]
  watchFileUses({
    onRead(aspect, path): void {
      tracer.note('read', path)
      if (aspect === 'content' && read.add(path) && appended.has(path)) tracer.note('change', path)
    },
    onWrite(path, appends): void {
      tracer.note('write', path)
      if (!appends || (appended.add(path) && read.has(path))) tracer.note('change', path)
    },
  })
  watchAddresses((kind, address) => tracer.note(kind, address))
  watchSqlite((path) => tracer.note('hold', path))
  const look = (endsTask: unknown): void => {
    try {
      for (const path of heldFiles()) tracer.note('hold', path)
    } catch {
      // Another thread has closed a file meanwhile, or there is no /proc.
    }
    if (endsTask === true) tracer.endTask()
  }
  process.on(AT_WORK, look).on('exit', look)
}

// Deno obeys `--require` too, and there even reading a variable needs a permission.
const given: string | undefined = 'Deno' in globalThis ? undefined : process.env[TRACE]
try {
  if (given !== undefined) {
    const settings: TraceSettings = JSON.parse(given)
    const tracer = new Tracer(settings)
    if (settings.reads) watchSharing(tracer)
    else watchFileUses({ onWrite: (path) => tracer.note('write', path) })
    traceChildren(settings)
    syncBuiltinESMExports()
    watchCode(tracer)
  }
} catch {
  // A process that may not write the trace, or has outlived the run, must still work.
}
