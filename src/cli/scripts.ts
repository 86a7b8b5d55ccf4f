import { findScripts, isCode } from '../runner/discovery/find-scripts.js'
import type { Command } from './commander.js'

/** What `perfrec run` is to measure. */
export interface Scripts {
  files: string[]
  /** For each of the files. */
  args: string[]
  commands: string[]
}

/** Files or commands on the command line replace both the files and the commands of the config file. */
export function chooseScripts(
  words: string[],
  configured: Omit<Scripts, 'commands'>,
  command: Command,
): Scripts {
  const { files, args = configured.args } = splitWords(words, process.argv)
  const commands: string[] = command.getOptionValue('command') ?? []
  if (command.getOptionValueSource('command') === 'cli') return { files, args, commands }
  return files.length > 0 ? { files, args, commands: [] } : { files: configured.files, args, commands }
}

/** Separates the scripts from their arguments. A command may also have `--` before its scripts, and no arguments. */
function splitWords(words: string[], argv: string[]): { files: string[]; args?: string[] } {
  if (!argv.includes('--')) return { files: words }
  const args = argv.slice(argv.indexOf('--') + 1)
  const files = words.slice(0, words.length - args.length)
  const areScripts = files.length === 0 && args.every((word) => findScripts(word, '.').some(isCode))
  return areScripts ? { files: args } : { files, args }
}
