import childProcess from 'node:child_process'
import dgram from 'node:dgram'
import Module, { createRequire } from 'node:module'
import net from 'node:net'
import { basename, resolve } from 'node:path'
import { inspect } from 'node:util'
import threads from 'node:worker_threads'
import { TASK_DATA } from '../../harnesses/task-data.js'
import type { Aspect, CompiledScript, Log } from '../same-code/format.js'
import { currentCaller, isOurs } from './callers.js'
import { watchFileUses } from './file-uses.js'
import { intercept } from './intercept.js'

/** The ways to processes, threads and sockets. All that start a process without waiting end in `spawn`. */
const WAYS_OUT: [owner: object, keys: string[]][] = [
  [childProcess.ChildProcess.prototype, ['spawn']],
  [childProcess, ['spawnSync', 'execSync', 'execFileSync']],
  [threads, ['Worker']],
  [net.Socket.prototype, ['connect']],
  [net.Server.prototype, ['listen']],
  [dgram.Socket.prototype, ['bind']],
]

/** Node's own modules that open files in native code. */
const NATIVE_READERS = ['NativeModule sqlite', 'NativeModule wasi']

/** What loaders read for themselves. */
const SETTINGS = /^(package|[jt]sconfig.*)\.json$/

const WHOLE = { depth: null, maxArrayLength: null, maxStringLength: null }

/** Follows what a process takes in beside its code. */
export class InputWatch {
  private readonly reads: Map<string, Log['reads'][number]> = new Map()
  private readonly data: Set<string> = new Set([process.execArgv.join(' ')])
  private native = false
  private opaque = false
  private calling = false
  private paused = false

  constructor() {
    watchFileUses({ onRead: (aspect, path) => this.read(aspect, path), onGlob: () => this.leave() })
    intercept(process, 'dlopen', ([, path]) => {
      this.native = true
      this.keep('content', resolve(String(path)))
    })
    for (const [owner, keys] of WAYS_OUT) for (const key of keys) intercept(owner, key, () => this.leave())
    const { toString: textOf } = Function.prototype
    intercept(Function.prototype, 'toString', (_, self) => {
      if (typeof self === 'function') this.data.add(Reflect.apply(textOf, self, []))
    })
    this.watchResolving()
    process.on(TASK_DATA, (data: unknown) => this.data.add(inspect(data, WHOLE)))
  }

  beginCalls(): void {
    this.calling = true
  }

  unwatched(action: () => void): void {
    this.paused = true
    try {
      action()
    } finally {
      this.paused = false
    }
  }

  seen(scripts: CompiledScript[]): Omit<Log, 'scripts'> {
    // JSON is loaded without being compiled.
    const compiled = new Set(scripts.map(({ url }) => url))
    for (const path of Object.keys(createRequire(process.execPath).cache))
      if (!compiled.has(path) && !/\.[cm]?js$/.test(path)) this.keep('content', path)
    const builtins: string[] = Reflect.get(process, 'moduleLoadList') ?? []
    return {
      reads: [...this.reads.values()],
      data: [...this.data],
      env: { ...process.env },
      native: this.native || NATIVE_READERS.some((name) => builtins.includes(name)),
      opaque: this.opaque,
    }
  }

  /** `require.resolve` tells whether a module is there, without loading it. */
  private watchResolving(): void {
    const { data } = this
    const watched = new Proxy(Reflect.get(Module, '_resolveFilename'), {
      apply(target, self, args): unknown {
        try {
          return Reflect.apply(target, self, args)
        } catch (error) {
          if (!isOurs(args[1]?.filename ?? '')) data.add(`missing ${args[0]}`)
          throw error
        }
      },
    })
    Reflect.set(Module, '_resolveFilename', watched)
  }

  private read(aspect: Aspect, path: string): void {
    if (this.paused || this.reads.has(aspect + path)) return
    const caller = currentCaller()
    // What a loader reads shows as scripts. Between a task's calls, we may be calling a function of `fs` as the task.
    const counts =
      caller === 'loader'
        ? aspect === 'content' && /\.(json|wasm)$/.test(path) && !SETTINGS.test(basename(path))
        : caller === 'script' || (this.calling && !path.startsWith('/proc/'))
    if (counts) this.keep(aspect, path)
  }

  private keep(aspect: Aspect, path: string): void {
    this.reads.set(aspect + path, [aspect, path])
  }

  private leave(): void {
    if (this.opaque) return
    const caller = currentCaller()
    this.opaque = caller === 'script' || (caller === 'perfrec' && this.calling)
  }
}
