// Stands in for esbuild under tsx, so that TypeScript compiles to what its author would have written.
import type { TransformOptions, TransformResult } from 'esbuild'

/** Loaded only for a file that is not in tsx's cache. */
function esbuild(): typeof import('esbuild') {
  return require('../../../vendor/esbuild/main.cjs')
}

/** With `keepNames`, each closure is given its name as it is made, which takes some hundred nanoseconds. */
function plain(options: TransformOptions): TransformOptions {
  return { ...options, keepNames: false }
}

/** How esbuild's CommonJS output forwards an export. All exports share this function, so V8 cannot inline it. */
const SHARED_GETTER = /get:\(\)=>(\w+)\[(\w+)\](?=,enumerable:!\()/

const GETTER_FACTORY = `
;function $g$(from, key) { return globalThis.Function("from", "return () => from[" + JSON.stringify(key) + "]")(from) }
`

/** Gives each export a getter of its own, so that using an imported name costs what it does in an ES module. */
function withOwnGetters(result: TransformResult, { format }: TransformOptions): TransformResult {
  if (format !== 'cjs' || !SHARED_GETTER.test(result.code)) return result
  // The text keeps its length, so the source map still holds.
  const code = result.code.replace(SHARED_GETTER, (_, from, key) => `get:$g$(${from},${key})`)
  return { ...result, code: code + GETTER_FACTORY }
}

/** It is part of the key of tsx's cache, so our output and that of the user's own tsx are kept apart. */
exports.version = `${require('../../../../package.json').devDependencies.esbuild}+perfrec.3`

exports.transform = async (source: string, options: TransformOptions): Promise<TransformResult> =>
  withOwnGetters(await esbuild().transform(source, plain(options)), options)

/** esbuild starts a thread for this, and the flag tells the runner that it is none of the script's. */
exports.transformSync = (source: string, options: TransformOptions): TransformResult => {
  const compiling = Symbol.for('perfrec.compiling')
  Reflect.set(globalThis, compiling, true)
  try {
    return withOwnGetters(esbuild().transformSync(source, plain(options)), options)
  } finally {
    Reflect.set(globalThis, compiling, false)
  }
}
