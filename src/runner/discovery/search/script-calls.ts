// Follows a package script to the files that it starts, through the scripts that it calls.
import { resolve } from 'node:path'
import { managerCommand, managerOf, projectAround } from '../../../baseline/projects.js'
import type { Tree } from '../../../baseline/trees.js'
import { objectOr, readManifest } from '../../../runtime/manifests.js'
import { pathFrom } from '../../../runtime/paths.js'
import { shellWord } from '../../../runtime/shell.js'
import { commandsIn } from './command-line.js'
import { type NodeCall, nodeCallOf } from './node-call.js'

/** A script of the package in an absolute `folder`. */
export interface PackageScript {
  folder: string
  name: string
}

export interface ScriptCall extends NodeCall {
  /** The absolute folder that the file is started in. */
  cwd: string
  /** The names of the scripts that lead to it, outermost first. */
  through: string[]
  /** Whether one of those is a `pre` or `post` hook. */
  inHook: boolean
  /** What those scripts do first. */
  before: Step[]
}

/** One command of a script. */
export interface Step {
  /** As it can be given in the run's folder. */
  command: string
  /** Whether that only calls another script. */
  isScript: boolean
  calls: ScriptCall[]
}

type Caller = Pick<ScriptCall, 'env' | 'args' | 'through' | 'inHook' | 'before'> & { open: string[] }

const MANAGERS = /^(npm|pnpm|yarn|bun)$/
const FOLDER_FLAG = /^(--prefix|--dir|--cwd|-C|--workspace|-w|--filter|-F)(?:=(.*))?$/
/** The words that only start the command after them. */
const WRAPPERS = /^((cross-env|env|export|time|npx( -y| --yes)?|(npm|pnpm|yarn) exec( --)?) )+/
/** The commands that prepare nothing, and installs, whose need shows in what is installed. */
const NO_STEP =
  /^(echo|true|exit|clear|node (-v|--version)|(npm|pnpm|yarn|bun)\b.* (i|ci|install|update))( |$)|^yarn$/

export function scriptsOf(folder: string): Map<string, string> {
  const entries = Object.entries(objectOr(readManifest(folder).scripts))
  return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === 'string'))
}

/** The command that runs a script, as it is given in the tree's `cwd`. */
export function runCommand({ folder, name }: PackageScript, { root, cwd }: Tree): string {
  return managerCommand(managerOf(projectAround(folder, root)), folder, cwd, `run ${shellWord(name)}`)
}

/** The steps of a script, with its hooks. */
export function stepsOf(script: PackageScript, tree: Tree): Step[] {
  return follow(script, tree, { env: {}, args: [], through: [], inHook: false, before: [], open: [] })
}

function follow({ folder, name }: PackageScript, tree: Tree, outer: Caller): Step[] {
  const scripts = scriptsOf(folder)
  const key = `${folder}\n${name}`
  if (!scripts.has(name) || outer.open.includes(key)) return []
  const hooked = /^(?:pre|post)(.+)/.exec(name)?.[1]
  const caller = {
    ...outer,
    through: [...outer.through, name],
    inHook: outer.inHook || scripts.has(hooked ?? ''),
    open: [...outer.open, key],
  }
  const steps: Step[] = []
  const call = (script: PackageScript, given: Partial<Caller>): void => {
    const inner = follow(script, tree, { ...caller, args: [], before: [...outer.before, ...steps], ...given })
    if (inner.length > 0)
      steps.push({
        command: runCommand(script, tree),
        isScript: true,
        calls: inner.flatMap(({ calls }) => calls),
      })
  }
  call({ folder, name: `pre${name}` }, {})
  const commands = commandsIn(scripts.get(name) as string)
  // The shell's state, with that of each open subshell before it.
  const shells = [{ cwd: folder, env: outer.env }]
  for (const command of commands) {
    const [shell] = shells
    const { words, variables } = unwrapped([
      ...command.words,
      ...(command === commands.at(-1) ? outer.args : []),
    ])
    const env = { ...shell.env, ...variables }
    const called = scriptsCalledBy(words, shell.cwd, folder)
    if (command.words[0] === 'export') shell.env = env
    else if (words[0] === '(') shells.unshift({ ...shell })
    else if (words[0] === ')') shells.splice(0, shells.length > 1 ? 1 : 0)
    else if (words[0] === 'cd') shell.cwd = resolve(shell.cwd, words[1] ?? '.')
    else if (called.length > 0) for (const { args, ...script } of called) call(script, { env, args })
    else if (words.length > 0 && !NO_STEP.test(words.join(' '))) {
      const { cwd } = shell
      const { through, inHook } = caller
      // Yarn and pnpm start a package's program by its name.
      const started = nodeCallOf(/^(yarn|pnpm)$/.test(words[0]) ? words.slice(1) : words, cwd, env)
      steps.push({
        command:
          cwd === tree.cwd ? command.text : `(cd ${shellWord(pathFrom(tree.cwd, cwd))} && ${command.text})`,
        isScript: false,
        calls: started ? [{ ...started, cwd, through, inHook, before: [...outer.before, ...steps] }] : [],
      })
    }
  }
  call({ folder, name: `post${name}` }, {})
  return steps
}

/** A command without the wrappers and assignments that lead it. */
function unwrapped(given: string[]): { words: string[]; variables: Record<string, string> } {
  const words = [...given]
  const variables: Record<string, string> = {}
  for (;;) {
    const wrapper = WRAPPERS.exec(`${words.join(' ')} `)?.[0]
    words.splice(0, wrapper?.trim().split(' ').length ?? 0)
    const [, name, value] = /^(\w+)=(.*)$/s.exec(words[0] ?? '') ?? []
    if (name === undefined) return { words, variables }
    variables[name] = value
    words.shift()
  }
}

/** The scripts that a command calls from the folder `cwd`, within the package in `own`. */
function scriptsCalledBy(
  [program, ...words]: string[],
  cwd: string,
  own: string,
): (PackageScript & { args: string[] })[] {
  let folder = scriptsOf(cwd).size > 0 ? cwd : own
  if (/^(run-[sp]|npm-run-all2?)$/.test(program)) {
    const names = [...scriptsOf(folder).keys()]
    const isNamed = (name: string, word: string): boolean =>
      word.endsWith('*') ? name.startsWith(word.replace(/\*+$/, '')) : name === word
    return words.flatMap((word) =>
      names.filter((name) => isNamed(name, word)).map((name) => ({ folder, name, args: [] })),
    )
  }
  if (!MANAGERS.test(program) && !(program === 'node' && words[0] === '--run')) return []
  let name: string | undefined
  const args: string[] = []
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    // Only npm reads its own flags after the script's name too.
    const isOwn = name === undefined || program === 'npm'
    const place = isOwn ? FOLDER_FLAG.exec(word) : null
    if (word === '--') args.push(...words.splice(0))
    else if (place !== null) folder = resolve(cwd, place[2] ?? words.shift() ?? '.')
    else if (isOwn && word.startsWith('-')) continue
    else if (name !== undefined) args.push(word)
    else if (!/^run(-script)?$/.test(word)) name = word
  }
  return name !== undefined && scriptsOf(folder).has(name) ? [{ folder, name, args }] : []
}
