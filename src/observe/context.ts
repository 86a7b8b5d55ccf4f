import { AsyncLocalStorage } from 'node:async_hooks'
import { type Exporter, LiveExporter } from './exporter.js'
import type { OpenScope } from './open-scope.js'

/** What follows the flow of a program through its async calls. */
export interface Context {
  /** `null` where a scope has turned exporting off. */
  exporter: LiveExporter | null | undefined
  frame: OpenScope | undefined
}

export const contexts: AsyncLocalStorage<Context> = new AsyncLocalStorage()

/** The kinds that any exporter might want. Instruments test this first, and so cost nothing while it is 0. */
export const wanted = { kinds: 0 }

let fallback: LiveExporter | undefined
/** A scope's work can outlive the call that opened it, so its kinds stay wanted. */
let scopedKinds = 0

/** Sets the exporter for all code outside a `withExporter`. */
export function setDefaultExporter(exporter: Exporter | undefined): void {
  fallback = checked(exporter)
  wanted.kinds = scopedKinds | (fallback?.kinds ?? 0)
}

/** Calls `fn`, and sends its events, and those of the async work that it starts, to this exporter or to none. */
export function withExporter<Result>(exporter: Exporter | undefined, fn: () => Result): Result {
  const live = checked(exporter)
  scopedKinds |= live?.kinds ?? 0
  wanted.kinds |= scopedKinds
  return contexts.run({ exporter: live ?? null, frame: contexts.getStore()?.frame }, fn)
}

export function exporterFor(kind: number, context: Context | undefined): LiveExporter | undefined {
  const exporter = context?.exporter === undefined ? fallback : context.exporter
  return exporter && exporter.kinds & kind ? exporter : undefined
}

function checked(exporter: Exporter | undefined): LiveExporter | undefined {
  if (exporter === undefined || exporter instanceof LiveExporter) return exporter
  throw new TypeError('expected an exporter, such as createExporter(handler) gives')
}
