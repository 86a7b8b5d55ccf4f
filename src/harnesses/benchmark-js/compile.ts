// Given `setup` or `teardown`, benchmark.js joins their text with that of `fn`, so that they share variables.
import type { BenchmarkJsTask, Code } from './types.js'

/** What one call of `setup` leaves. */
export interface Cycle {
  fn(this: unknown, deferred?: unknown): unknown
  teardown(): void
}

/** Runs `setup`. `self` is the benchmark, or its deferred object. */
export type BeginCycle = (self: object) => Cycle

/** Calls the hooks and `fn` as the functions that they are. */
export function plainCycles(bench: BenchmarkJsTask): BeginCycle {
  const call = (hook: Code): unknown => typeof hook === 'function' && hook.call(bench)
  return () => {
    call(bench.setup)
    return { fn: bench.fn as Cycle['fn'], teardown: () => void call(bench.teardown) }
  }
}

/** As benchmark.js does, it tries the joined text, and calls the real `fn` where that lacks one of its variables. */
export function joinedCycles(bench: BenchmarkJsTask): BeginCycle {
  const { fn, setup, teardown, defer } = bench
  const parameter = (defer && /^[\s(]*function[^(]*\(([^\s,)]+)/.exec(String(fn))?.[1]) || 'deferred'
  // A deferred benchmark falls back to its real hooks too.
  const hook = (code: Code, name: string): string =>
    defer && typeof code === 'function'
      ? `try { ${bodyOf(code)}\n} catch { $perfrec.${name}.call(this) }`
      : `${bodyOf(code)}\n`
  const compile = (body: string): BeginCycle => {
    const begin = new Function(
      '$perfrec',
      'window',
      parameter,
      `${hook(setup, 'setup')};
      return { fn: ${body}, teardown: () => { ${hook(teardown, 'teardown')} } }`,
    )
    return (self) => begin.call(self, bench, globalThis, self)
  }
  const text = `function () { ${bodyOf(fn)}\n}`
  if (typeof fn !== 'function') return compile(text)
  if (bodyOf(fn) === '') return compile('$perfrec.fn')
  let begin: BeginCycle | undefined
  // The first call tells which will do.
  return (self) => {
    if (begin !== undefined) return begin(self)
    const joined = compile(text)
    const cycle = joined(self)
    const first = function (this: unknown, deferred?: unknown): unknown {
      try {
        begin = joined
        return cycle.fn.call(this, deferred)
      } catch {
        begin = compile('$perfrec.fn')
        return fn.call(this, deferred)
      }
    }
    return { ...cycle, fn: first }
  }
}

function bodyOf(code: Code): string {
  if (typeof code === 'string' || Object.hasOwn(code, 'toString')) return String(code)
  return /^[^{]+\{(.*)\}\s*$/s.exec(String(code))?.[1].trim() ?? ''
}
