import type { Program } from './commands.js'

/** A file in `workloads`, which exports one `unit` of work. A task does `units` of them. */
export interface Workload {
  name: string
  /** The method is tuned on `development` and `loops`. `held-out` is run only once it is fixed. */
  group: 'development' | 'held-out' | 'loops' | 'sizes' | 'commands'
  file: string
  units: number
  async: boolean
  /** Set where it is a whole program in place of a file, and is run with --command. */
  program?: Program
}

const ASYNC = ['p-map', 'liquidjs', 'promises']

function group(name: Workload['group'], units: number, files: string): Workload[] {
  return files
    .split(' ')
    .map((file) => ({ name: file, group: name, file, units, async: ASYNC.includes(file) }))
}

function size(name: string, file: string, units: number): Workload {
  return { name, group: 'sizes', file, units, async: false }
}

function command(language: Program['language'], ms: number): Workload {
  return { ...size(`${language}-${ms}ms`, '', 1), group: 'commands', program: { language, ms } }
}

export const WORKLOADS: Workload[] = [
  ...group('development', 20, 'acorn handlebars marked p-map papaparse semver yaml zod'),
  ...group('held-out', 20, 'ajv liquidjs markdown-it msgpack mustache postcss'),
  ...group('loops', 100, 'allocation hash json promises regex sorting'),
  size('5ns', 'hash', 5),
  size('1us', 'json', 2),
  size('8ms', 'marked', 160),
  size('100ms', 'acorn', 2000),
  size('2s', 'marked', 40_000),
  command('awk', 50),
  command('awk', 500),
  command('node', 150),
  command('node', 500),
]

/** Those with one of these names, or in a group that has. */
export function workloadsNamed(names: string[]): Workload[] {
  return WORKLOADS.filter(({ name, group }) => names.includes(name) || names.includes(group))
}
