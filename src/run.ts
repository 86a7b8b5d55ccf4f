import type { Summary } from './analysis/summary/summary.js'
import type { Comparison } from './analysis/verdicts/judgement.js'
import type { RunOptions } from './runner/options.js'
import { InputError } from './runtime/input-error.js'

/**
 * Does what `perfrec run --format json` does, and returns what that prints: a comparison with a baseline, and
 * else a summary. It prints nothing, and sets no exit code.
 * @throws InputError where the command would exit with 2 for its input.
 */
export function run(options: RunOptions & { against: string }): Promise<Comparison>
export function run(options?: RunOptions): Promise<Comparison | Summary>
export async function run(options: RunOptions = {}): Promise<Comparison | Summary> {
  // The runner is in the command's bundle, so that a program which only records loads none of it.
  const { packagePath } = await import('./runtime/package-path.js')
  const entry = process.getBuiltinModule('node:url').pathToFileURL(packagePath('dist/src/runner/entry.js'))
  const runner: typeof import('./runner/entry.js') = await import(entry.href)
  try {
    return await runner.run(options)
  } catch (error) {
    // That bundle has its own copy of the class.
    const isInput = error instanceof Error && error.name === 'InputError'
    throw isInput ? new InputError(error.message, { cause: error.cause }) : error
  }
}
