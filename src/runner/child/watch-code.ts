import { existsSync, renameSync, writeFileSync } from 'node:fs'
import type { Profiler, Session } from 'node:inspector'
import { join } from 'node:path'
import { isOwnSource } from '../../harnesses/own-source.js'
import { type CompiledScript, SET_UP } from '../same-code/format.js'
import { askInspector } from './ask-inspector.js'
import { currentCaller, isInCompiler, isOurs, pathOf } from './callers.js'
import { intercept } from './intercept.js'

interface Coverage extends Pick<CompiledScript, 'url' | 'hash' | 'phase' | 'ran'> {
  /** One of V8's ids for it. */
  id: string
  /** By where each starts and ends. */
  functions: Map<string, { start: number; end: number; ran: boolean }>
}

/** Follows which scripts V8 compiles, whichever loader brought them, and which of their functions run. */
export class CodeWatch {
  private readonly session: Session = new (process.getBuiltinModule('node:inspector').Session)()
  private readonly sources: string
  /** The same text may be compiled many times. */
  private readonly byText: Map<string, Coverage> = new Map()
  private readonly byId: Map<string, Coverage> = new Map()
  private readonly texts: Map<string, string> = new Map()
  private readonly urls: Set<string> = new Set()
  /** The WebAssembly that our loader for TypeScript has compiled, in base64. It does so only for files that it has not met. */
  private readonly loadersWasm: Set<string> = new Set()
  private phase: number = SET_UP

  constructor(sources: string) {
    this.sources = sources
    intercept(Reflect.get(globalThis, 'WebAssembly') ?? {}, 'compile', ([bytes]) => {
      if (currentCaller() === 'compiler')
        this.loadersWasm.add(Buffer.from(bytes as Uint8Array).toString('base64'))
    })
    this.session.connect()
    this.session.on('Debugger.scriptParsed', ({ params }) => {
      const maker = params.url === '' ? (Object(params).stackTrace?.callFrames[0]?.url ?? '') : ''
      if (!isInCompiler(pathOf(maker))) this.add(params.scriptId, params.url, params.hash)
    })
    askInspector(this.session, 'Debugger.enable')
    askInspector(this.session, 'Debugger.setSkipAllPauses', { skip: true })
    askInspector(this.session, 'Profiler.enable')
    this.startCoverage()
  }

  beginPhase(): void {
    this.look()
    this.phase++
    askInspector(this.session, 'Profiler.stopPreciseCoverage')
    this.startCoverage()
  }

  /** It also stores their texts. */
  scripts(): CompiledScript[] {
    this.look()
    return [...this.byText.values()].map(({ id, functions, ...script }) => {
      this.store(id, script.hash)
      const idle = [...functions.values()].filter(({ ran }) => !ran)
      return { ...script, idle: idle.map(({ start, end }): [number, number] => [end, start]) }
    })
  }

  isCompiled(path: string): boolean {
    return this.urls.has(path)
  }

  /** Without counts, so that code is still optimized. V8 then reports a function once after each start. */
  private startCoverage(): void {
    askInspector(this.session, 'Profiler.startPreciseCoverage', { callCount: false, detailed: false })
  }

  private add(id: string, given: string, hash: string): void {
    const url = pathOf(given)
    this.urls.add(url)
    if (url.startsWith('node:') || isOurs(url) || (url.startsWith('wasm:') && this.isLoadersWasm(id))) return
    // Code without a file may be collected before it is stored.
    if (url === '' && !this.texts.has(hash)) this.texts.set(hash, this.textOf(id))
    if (isOwnSource(this.texts.get(hash) ?? '')) return
    const key = `${hash} ${url}`
    const script = this.byText.get(key) ?? { id, url, hash, phase: this.phase, ran: {}, functions: new Map() }
    this.byText.set(key, script)
    this.byId.set(id, script)
  }

  private isLoadersWasm(scriptId: string): boolean {
    if (this.loadersWasm.size === 0) return false
    const source = askInspector<{ bytecode?: string } | undefined>(this.session, 'Debugger.getScriptSource', {
      scriptId,
    })
    return this.loadersWasm.has(source?.bytecode ?? '')
  }

  private look(): void {
    const { result } = askInspector<Profiler.TakePreciseCoverageReturnType>(
      this.session,
      'Profiler.takePreciseCoverage',
    )
    for (const { scriptId, functions } of result) {
      const script = this.byId.get(scriptId)
      if (script === undefined) continue
      for (const [i, { functionName, ranges }] of functions.entries()) {
        const [{ count, startOffset: start, endOffset: end }] = ranges
        // The script itself comes first, and may end where its last function does.
        if (i === 0 && start === 0 && functionName === '') continue
        const key = `${start} ${end}`
        if (count > 0 || !script.functions.has(key)) script.functions.set(key, { start, end, ran: count > 0 })
        if (count === 0) continue
        script.ran[this.phase] ??= []
        script.ran[this.phase].push(end)
      }
    }
  }

  private store(id: string, hash: string): void {
    const file = join(this.sources, hash)
    if (existsSync(file)) return
    const text = this.texts.get(hash) ?? this.textOf(id)
    // WebAssembly has none.
    if (text === '') return
    writeFileSync(`${file}.${process.pid}`, text)
    renameSync(`${file}.${process.pid}`, file)
  }

  private textOf(scriptId: string): string {
    return (
      askInspector<{ scriptSource: string } | undefined>(this.session, 'Debugger.getScriptSource', {
        scriptId,
      })?.scriptSource ?? ''
    )
  }
}
