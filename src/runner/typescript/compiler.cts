// Stands in for esbuild under tsx, so that TypeScript compiles to what its author would have written.
import type { TransformOptions, TransformResult } from 'esbuild'

const { createRequire } = process.getBuiltinModule('node:module')
const fromTsx: NodeJS.Require = createRequire(require.resolve('tsx'))

/** Loaded only for a file that is not in tsx's cache. */
function esbuild(): typeof import('esbuild') {
  return fromTsx('esbuild')
}

/** With `keepNames`, each closure is given its name as it is made, which takes some hundred nanoseconds. */
function plain(options: TransformOptions): TransformOptions {
  return { ...options, keepNames: false }
}

/** It is part of the key of tsx's cache, so our output and that of the user's own tsx are kept apart. */
exports.version = `${fromTsx('esbuild/package.json').version}+perfrec.1`

exports.transform = (source: string, options: TransformOptions): Promise<TransformResult> =>
  esbuild().transform(source, plain(options))

exports.transformSync = (source: string, options: TransformOptions): TransformResult =>
  esbuild().transformSync(source, plain(options))
