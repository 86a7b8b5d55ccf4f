import { readConfig } from '../config/file.js'
import { overlaid, type Settings } from '../config/settings.js'
import { findScripts, isCode } from '../runner/discovery/find-scripts.js'
import type { Command } from './commander.js'
import { typedFlags } from './config.js'

/** With the flag that only the command has. */
export type RunSettings = Settings & { list?: boolean }

/** The settings of `perfrec run`: its flags and its `words`, which are files and their arguments, over the config file. */
export function runSettings(words: string[], command: Command): RunSettings {
  const flags = typedFlags(command)
  const configured = readConfig('.', command.getOptionValue('config'), flags)
  const { files, args } = splitWords(words, process.argv, configured.files !== undefined)
  return overlaid({ ...flags, ...(files.length > 0 && { files }), ...(args && { args }) }, configured)
}

/** Separates the scripts from their arguments. Where nothing else names the scripts, they may follow the `--`. */
function splitWords(
  words: string[],
  argv: string[],
  areConfigured: boolean,
): { files: string[]; args?: string[] } {
  if (!argv.includes('--')) return { files: words }
  const args = argv.slice(argv.indexOf('--') + 1)
  const files = words.slice(0, words.length - args.length)
  const areScripts =
    files.length === 0 && !areConfigured && args.every((word) => findScripts(word, '.').some(isCode))
  return areScripts ? { files: args } : { files, args }
}
