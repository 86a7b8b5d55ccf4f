import childProcess from 'node:child_process'
import dgram from 'node:dgram'
import Module, { createRequire } from 'node:module'
import net from 'node:net'
import { basename, extname, resolve } from 'node:path'
import { inspect } from 'node:util'
import threads from 'node:worker_threads'
import { TASK_DATA } from '../../harnesses/task-data.js'
import { type Aspect, isTimed, type Log, SET_UP } from '../same-code/format.js'
import { currentCaller, isOurs } from './callers.js'
import { watchFileUses } from './file-uses.js'
import { intercept } from './intercept.js'

/** The ways to processes, threads and sockets. All that start a process without waiting end in `spawn`. */
const WAYS_OUT: [what: string, owner: object, keys: string[]][] = [
  ['a child process', childProcess.ChildProcess.prototype, ['spawn']],
  ['a child process', childProcess, ['spawnSync', 'execSync', 'execFileSync']],
  ['a worker thread', threads, ['Worker']],
  ['a socket', net.Socket.prototype, ['connect']],
  ['a socket', net.Server.prototype, ['listen']],
  ['a socket', dgram.Socket.prototype, ['bind']],
]

/** Node's modules that take in nothing but what is watched here. Any other may, such as one that Node adds later. */
const TRACED: string[] =
  `assert async_hooks buffer child_process cluster console constants crypto dgram diagnostics_channel dns domain events
  fs http http2 https inspector module net os path perf_hooks process punycode querystring readline repl stream
  string_decoder sys test timers tls trace_events tty url util v8 vm worker_threads zlib`.split(/\s+/)

/** Node's own modules that open files in native code. */
const NATIVE_READERS = ['sqlite', 'wasi']

/** What loaders read for themselves: settings and source maps. */
const OF_LOADERS = /^(package|[jt]sconfig.*)\.json$|\.map$/

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null }

/** Follows what a process takes in beside its code. */
export class InputWatch {
  private readonly reads: Map<string, Log['reads'][number]> = new Map()
  /** By path, when a loader read a file. Those that it did not compile are data. */
  private readonly loaded: Map<string, number> = new Map()
  private readonly data: Map<string, number> = new Map([[process.execArgv.join(' '), SET_UP]])
  private readonly isCompiled: (path: string) => boolean
  private native: Log['native']
  private untraced: Log['untraced']
  private phase: number = SET_UP
  private paused = false

  constructor(isCompiled: (path: string) => boolean) {
    this.isCompiled = isCompiled
    watchFileUses({ onRead: (aspect, path) => this.read(aspect, path), onGlob: () => this.leave('fs.glob') })
    intercept(process, 'dlopen', ([, path]) => {
      this.native ??= this.phase
      this.keep('content', resolve(String(path)))
    })
    for (const [what, owner, keys] of WAYS_OUT)
      for (const key of keys) intercept(owner, key, () => this.leave(what))
    const { toString: textOf } = Function.prototype
    intercept(Function.prototype, 'toString', (_, self) => {
      if (typeof self === 'function') this.note(Reflect.apply(textOf, self, []))
    })
    this.watchResolving()
    process.on(TASK_DATA, (data: unknown) => this.note(inspect(data, WHOLE)))
  }

  beginPhase(): void {
    this.lookAtModules()
    this.phase++
  }

  unwatched(action: () => void): void {
    this.paused = true
    try {
      action()
    } finally {
      this.paused = false
    }
  }

  seen(): Omit<Log, 'scripts'> {
    this.lookAtModules()
    for (const [path, phase] of this.loaded) if (!this.isCompiled(path)) this.keep('content', path, phase)
    const { reads, data, native, untraced } = this
    return { reads: [...reads.values()], data: [...data], env: { ...process.env }, native, untraced }
  }

  private lookAtModules(): void {
    for (const path of Object.keys(createRequire(process.execPath).cache)) this.load(path)
    for (const entry of Reflect.get(process, 'moduleLoadList') ?? []) {
      const name = /^NativeModule (?!internal\/|_)(\w+)/.exec(entry)?.[1]
      if (name === undefined || TRACED.includes(name)) continue
      if (NATIVE_READERS.includes(name)) this.native ??= this.phase
      else this.untraced ??= { what: `node:${name}`, phase: this.phase }
    }
  }

  private load(path: string): void {
    if (!this.loaded.has(path) && !isOurs(path)) this.loaded.set(path, this.phase)
  }

  private note(text: string): void {
    if (!this.data.has(text)) this.data.set(text, this.phase)
  }

  /** `require.resolve` tells whether a module is there, without loading it. */
  private watchResolving(): void {
    const watched = new Proxy(Reflect.get(Module, '_resolveFilename'), {
      apply: (target, self, args): unknown => {
        try {
          return Reflect.apply(target, self, args)
        } catch (error) {
          if (!isOurs(args[1]?.filename ?? '')) this.note(`missing ${args[0]}`)
          throw error
        }
      },
    })
    Reflect.set(Module, '_resolveFilename', watched)
  }

  private read(aspect: Aspect, path: string): void {
    if (this.paused || this.reads.has(aspect + path)) return
    const caller = currentCaller()
    if (caller === 'loader' || caller === 'compiler') {
      // tsx also reads its cache, whose files have no ending.
      const isModule = !OF_LOADERS.test(basename(path)) && (caller === 'loader' || extname(path) !== '')
      if (aspect === 'content' && isModule) this.load(path)
    }
    // Between a task's calls, we may be calling a function of `fs` as the task.
    else if (caller === 'script' || (isTimed(this.phase) && !path.startsWith('/proc/')))
      this.keep(aspect, path)
  }

  private keep(aspect: Aspect, path: string, phase: number = this.phase): void {
    if (!this.reads.has(aspect + path)) this.reads.set(aspect + path, [aspect, path, phase])
  }

  private leave(what: string): void {
    if (this.untraced !== undefined) return
    const caller = currentCaller()
    if (caller === 'script' || (caller === 'perfrec' && isTimed(this.phase)))
      this.untraced = { what, phase: this.phase }
  }
}
