// `run()`. It is bundled with the command, and loaded on first use.
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Summary } from '../analysis/summary/summary.js'
import type { Comparison } from '../analysis/verdicts/judgement.js'
import { readConfig } from '../config/file.js'
import { overlaid, parseOptions } from '../config/settings.js'
import { InputError } from '../runtime/input-error.js'
import { realPath } from '../runtime/paths.js'
import type { RunOptions } from './options.js'
import { execute } from './run.js'

export async function run(options: RunOptions): Promise<Comparison | Summary> {
  const {
    cwd: folder = '.',
    signal = new AbortController().signal,
    onProgress = () => {},
    config,
    ...rest
  } = options
  signal.throwIfAborted()
  const cwd = realPath(resolve(folder))
  if (!statSync(cwd, { throwIfNoEntry: false })?.isDirectory())
    throw new InputError(`${folder}: no such folder`)
  const given = parseOptions(rest)
  const settings = overlaid(given, readConfig(cwd, config, given))
  const outcome = await execute(settings, { cwd, env: { ...process.env }, signal, onProgress })
  if (outcome.refusal !== undefined) throw outcome.refusal
  return outcome.kind === 'summary' ? outcome.summary : outcome.judgement.comparison
}
