// Reads a command that starts a file in Node, directly or through a TypeScript runner.
import { basename, resolve } from 'node:path'
import { readText } from '../../../runtime/text-file.js'
import { moduleAt } from '../detect-harness.js'
import { isCode } from '../find-scripts.js'
import { commandsIn } from './command-line.js'

export interface NodeCall {
  /** An absolute path. */
  file: string
  nodeOptions: string[]
  args: string[]
  env: Record<string, string>
}

/** The programs that hand their flags to Node, and those that have flags of their own. */
const NODES = /^(node|tsx)$/
const RUNNERS = /^(ts-node(-\w+)?|esno|esr|tsm|jiti|vite-node|babel-node|swc-node|oxnode)$/

/** The flags whose value may be the next word. */
const TAKES_VALUE =
  /^(-[rCPO]|--(require|import|(experimental-)?loader|conditions|env-file[\w-]*|tsconfig|project|compiler-?[oO]ptions|disable-warning))$/
/** The flags with which Node runs no file as a script. */
const RUNS_NO_FILE = /^(-[epcv]|--(eval|print|check|version|test))(=|$)/
/** The flags that load TypeScript, which perfrec does itself. */
const LOADS_TYPESCRIPT =
  /^--(require|import|(experimental-)?loader)=(tsx|tsm|ts-node|jiti|esbuild-register|@(swc|oxc)-node|@esbuild-kit)(\/|$)/
/** The flags that would disturb a measurement, or that only a runner knows. */
const NOT_FOR_MEASURING = /^--(inspect|watch|(cpu-|heap-)?prof|trace-(opt|deopt|gc|ic)|no-cache$|bench$)/

/** The call that a command's `words` make in the folder `cwd`, with the variables `env`, if they start a file. */
export function nodeCallOf(words: string[], cwd: string, env: NodeCall['env']): NodeCall | undefined {
  const program = basename(words[0] ?? '')
  const isDirect = !NODES.test(program) && !RUNNERS.test(program)
  const { flags, rest } = isDirect ? { flags: [], rest: words } : leadingFlags(words.slice(1))
  if (rest.length === 0 || (NODES.test(program) && flags.some((flag) => RUNS_NO_FILE.test(flag))))
    return undefined
  const path = resolve(cwd, rest[0])
  const file = isDirect ? path : moduleAt(path)
  if (file === undefined) return undefined
  const hasShebang = (): boolean => /^#!.*\b(node|tsx)\b/.test(readText(file) ?? '')
  if (isDirect ? !rest[0].includes('/') || !hasShebang() : !isCode(file) && !hasShebang()) return undefined
  const { NODE_OPTIONS = '', ...variables } = env
  const tsconfig = flags.map((flag) => /^(?:--tsconfig|--project|-P)=(.+)/.exec(flag)?.[1]).find(Boolean)
  const nodeOptions = [
    ...leadingFlags(commandsIn(NODE_OPTIONS)[0]?.words ?? []).flags,
    ...flags.filter((flag) => (NODES.test(program) ? !/^--tsconfig=/.test(flag) : /^--require=/.test(flag))),
  ].filter((flag) => !LOADS_TYPESCRIPT.test(flag) && !NOT_FOR_MEASURING.test(flag))
  return {
    file,
    nodeOptions,
    args: rest.slice(1),
    env: { ...variables, ...(tsconfig && { TSX_TSCONFIG_PATH: tsconfig }) },
  }
}

/** The flags before the first other word, each as one word. */
function leadingFlags(words: string[]): { flags: string[]; rest: string[] } {
  const rest = [...words]
  const flags: string[] = []
  while (rest[0]?.startsWith('-')) {
    const flag = rest.shift() as string
    if (flag === '--') break
    const name = { '-r': '--require', '-C': '--conditions' }[flag] ?? flag
    flags.push(TAKES_VALUE.test(flag) ? `${name}=${rest.shift()}` : name)
  }
  return { flags, rest }
}
