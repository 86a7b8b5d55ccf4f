// The advice for a baseline or a build that lacks something.
import type { BuildAdvice, LackingFiles, Remedy } from '../../analysis/findings/run.js'
import { shellWord } from '../../runtime/shell.js'
import { listed } from '../../text/lists.js'

export function buildFlag({ command, output }: BuildAdvice): string {
  return command === undefined
    ? `--build with a command that makes ${output}`
    : `--build ${shellWord(command)}`
}

export function lackingText({ files, build, copy }: LackingFiles): string {
  const flags = [...(build ? [buildFlag(build)] : []), ...copy.map((part) => `--copy ${shellWord(part)}`)]
  return `the baseline lacks ${listed(files)}, which git ignores; pass ${flags.join(' ')}`
}

export function remedyText(remedy: Remedy): string {
  switch (remedy.kind) {
    case 'ignored-files':
      return lackingText(remedy.lack)
    case 'borrow-package':
      return `it has no package ${remedy.name}, and --same-scripts lends it the head's`
    case 'add-packages':
      return `Plug'n'Play lets it borrow no package; pass --setup ${shellWord(`yarn add -D ${remedy.names.map(shellWord).join(' ')}`)}`
    case 'copy-file':
      return `the baseline lacks ${remedy.file}; pass --copy ${shellWord(remedy.file)}`
    case 'import-by-name':
      return `${remedy.release} has no ${remedy.file}; let the script import the package by its name, or give a git ref`
    case 'split-script':
      return 'if it uses what only the head has, move those tasks to a script of their own, or leave out --same-scripts'
    case 'prepare':
      return 'if the baseline has to be prepared, give the command with --build or --setup'
  }
}

export const COPY_ADVICE = 'leave it out of --copy, which is for data, and make it with --build'

export function ownPackagesAdvice(setup: string): string {
  return `give it packages of its own, as with --setup ${shellWord(setup)}`
}
