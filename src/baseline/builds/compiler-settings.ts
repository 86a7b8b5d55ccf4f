// Finds the changes in how a project is compiled. A script that loads the sources does not see them.
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { createFilesMatcher, parseTsconfig, type TsConfigJsonResolved } from 'get-tsconfig'
import { dependenciesOf, readManifest } from '../../runtime/manifests.js'
import { readText } from '../../runtime/text-file.js'
import { commandsOf, fileNamed, wordsIn } from '../package-scripts.js'
import { counterpart, type Trees } from '../trees.js'
import type { Builds } from './builds.js'
import { Code } from './likeness.js'

interface ChangedSetting {
  /** From the root. */
  file: string
  /** The setting's name, where it is not the whole file. */
  key?: string
}

/** The options that change what TypeScript emits, and that our loader leaves out. The others show in the code that runs. */
const NOT_APPLIED = [
  'target',
  'module',
  'downlevelIteration',
  'importHelpers',
  'emitDecoratorMetadata',
  'esModuleInterop',
  'isolatedModules',
] as const

/** Tools that read their settings also where another tool calls them. */
const PLUGGED_IN = ['babel', 'swc', 'browserslist']

/** Tools that a build may run, and that make no code. */
const CHECKERS = /lint|^(biome|prettier|vitest|jest|mocha|typedoc)$/

/** The words of a command after which a file is a program or a config, and no input. */
const BEFORE_SETTINGS = /^(node|tsx|ts-node|bun|zx|sh|bash|-c|--config)$/

/** A changed option of a tsconfig file that covers one of these files, which are from the root. */
export function changedTsconfig(files: string[], trees: Trees): ChangedSetting | undefined {
  const { root } = trees.head
  for (const file of trees.head.files.filter((each) => /(^|\/)tsconfig[^/]*\.json$/.test(each))) {
    const below = files.filter((each) => !posix.relative(posix.dirname(file), each).startsWith('../'))
    if (below.length === 0) continue
    const path = join(root, file)
    const [now, before] = [path, counterpart(path, trees)].map(readTsconfig)
    if (now === undefined || before === undefined) continue
    const key = NOT_APPLIED.find((each) => now.compilerOptions?.[each] !== before.compilerOptions?.[each])
    const covers = key && createFilesMatcher({ path, config: now })
    // A config with only its entry points in `files` compiles what those import too.
    if (covers && (now.files?.length || below.some((each) => covers(join(root, each))))) return { file, key }
  }
  return undefined
}

/** A change in the build of the package in `folder`: in its commands, a program that they run, or a tool's config. */
export function changedBuild(folder: string, builds: Builds, trees: Trees): ChangedSetting | undefined {
  const places = [join(trees.head.root, folder), counterpart(join(trees.head.root, folder), trees)]
  const commands = builds.commandsIn(folder)
  if (commands.length === 0 || !existsSync(join(places[1], 'package.json'))) return undefined
  const manifest = posix.join(folder, 'package.json')
  const [now, before] = places.map((place) => commandsOf(place, ['build', 'compile']))
  if (before.length > 0 && !isDeepStrictEqual(now, before)) return { file: manifest, key: 'the build script' }
  const tools = new Set([...PLUGGED_IN, ...commands.flatMap(wordsIn).filter((word) => !CHECKERS.test(word))])
  const [ours, theirs] = places.map(readManifest)
  const isTool = (key: string): boolean => PLUGGED_IN.includes(key) || key in dependenciesOf(ours)
  const key = [...tools].find((tool) => isTool(tool) && !isDeepStrictEqual(ours[tool], theirs[tool]))
  if (key !== undefined) return { file: manifest, key }
  const isConfig = (file: string): boolean =>
    posix.dirname(file) === folder &&
    tools.has(/^(?:\.(\w+)rc\b|(\w+)\.config\.)/.exec(posix.basename(file))?.slice(1).join('') ?? '')
  const programs = commands
    .flatMap(programsIn)
    .flatMap((word) => fileNamed(word, folder, builds.tracked) ?? [])
  const textOf = (path: string): string => new Code(readText(path) ?? '').text
  const file = [...programs, ...trees.head.files.filter(isConfig)].find((each) => {
    const path = join(trees.head.root, each)
    return textOf(path) !== textOf(counterpart(path, trees))
  })
  return file === undefined ? undefined : { file }
}

function programsIn(command: string): string[] {
  return command.split(/&&|[;|]/).flatMap((part) => {
    const words = wordsIn(part).filter((word) => !word.startsWith('-') || BEFORE_SETTINGS.test(word))
    return words.filter((word, i) => (i === 0 ? word.includes('/') : BEFORE_SETTINGS.test(words[i - 1])))
  })
}

/** With what it extends, and the options that others imply. */
function readTsconfig(path: string): TsConfigJsonResolved | undefined {
  try {
    return parseTsconfig(path)
  } catch {
    return undefined
  }
}
