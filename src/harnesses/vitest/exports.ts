// The objects through which compiled modules reach each other's exports.

import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'
import { ownSource } from '../own-source.js'
import type { ExportBinder } from './bind-exports.js'

export type Exports = Record<string, unknown>

export function createExports(): Exports {
  return Object.defineProperty(Object.create(null), Symbol.toStringTag, { value: 'Module' })
}

export function defineExport(exports: Exports, name: string, get: () => unknown): void {
  Object.defineProperty(exports, name, { enumerable: true, configurable: true, get })
}

function defineValue(exports: Exports, name: string, value: unknown): void {
  Object.defineProperty(exports, name, { enumerable: true, configurable: true, writable: true, value })
}

/** The objects whose values change only where a test spies on them. */
const bound: WeakSet<object> = new WeakSet()
let spying = false

/** From now on, a change of one module's export shows in the modules that pass it on. */
export function allowForSpies(): void {
  spying = true
}

/** Takes over the source's own value or getter where it can, so that a chain of modules adds no calls. */
function forward(exports: Exports, name: string, source: object, nameThere: string): void {
  const own = bound.has(source) && !spying ? Object.getOwnPropertyDescriptor(source, nameThere) : undefined
  if (own !== undefined) Object.defineProperty(exports, name, own)
  else
    defineExport(
      exports,
      name,
      new Function('from', ownSource(`return () => from[${JSON.stringify(nameThere)}]`))(source),
    )
}

export function exportAll(exports: Exports, source: unknown): void {
  if (!isObject(source) || Array.isArray(source) || source === exports) return
  for (const name of Object.keys(source))
    if (name !== 'default' && !Object.hasOwn(exports, name)) forward(exports, name, source, name)
}

export function exportBinderOf(exports: Exports): ExportBinder {
  return {
    fix: (name, value) => defineValue(exports, name, value),
    follow: (name, get) => defineExport(exports, name, get),
    forward: (name, source, nameThere) => forward(exports, name, source, nameThere),
  }
}

/**
 * Vitest keeps exports in hash tables, so each use of an import is a lookup that V8 cannot optimize away.
 * V8 gives an object a fixed layout once it serves as a prototype.
 */
export function fixLayout(exports: Exports): Exports {
  const heir = Object.create(exports)
  const read = new Function('heir', ownSource(`for (let i = 0; i < 20; i++) heir.$perfrec`))
  for (let i = 0; i < 2; i++) read(heir)
  bound.add(exports)
  return exports
}

/** As in Vitest, the named imports of a CommonJS module are the properties of its `module.exports`. */
export function withInterop(namespace: Exports, url: string, importedNames: string[] = []): Exports {
  if (!('default' in namespace) || !url.startsWith('file:') || url.endsWith('.mjs')) return namespace
  const isCommonJs = createRequire(url).cache[fileURLToPath(url)]?.exports === namespace.default
  if (!isCommonJs && importedNames.every((name) => name in namespace)) return namespace
  const exports = createExports()
  exportValue(exports, namespace.default)
  exportAll(exports, namespace)
  return fixLayout(exports)
}

/** Exports what a module has put into `module.exports`. */
export function exportValue(exports: Exports, value: unknown): void {
  const main = isObject(value) && '__esModule' in value && 'default' in value ? value.default : value
  if (main === value) defineValue(exports, 'default', main)
  else forward(exports, 'default', value as object, 'default')
  for (const source of [value, main]) exportAll(exports, source)
  // For what is inherited or not enumerable, such as a class's static methods.
  if (isObject(main))
    Object.setPrototypeOf(
      exports,
      new Proxy({}, { get: (_, name) => (name === 'then' ? undefined : Reflect.get(main, name)) }),
    )
}

function isObject(value: unknown): value is Exports {
  return (typeof value === 'object' && value !== null) || typeof value === 'function'
}
