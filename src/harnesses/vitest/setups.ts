// Guesses how the user starts Vitest for a file. The first guess whose projects include the file is taken.

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { readManifest } from '../../runtime/manifests.js'
import { foldersUp, isInside } from '../../runtime/paths.js'
import type { Setup } from './wire.js'

const CONFIGS = [
  /^vite(st)?\.(.*\bbench.*\.config|config\..*\bbench.*)\.[cm]?[jt]s$/,
  /^vitest\.config\.[cm]?[jt]s$/,
  /^vite\.config\.[cm]?[jt]s$/,
]
const WORKSPACE = /^vitest\.(workspace|projects)\./

/** The likeliest first. */
export function setupsFor(file: string, cwd: string): Setup[] {
  const around = foldersUp(dirname(file))
  // Up to the repository's root, which may lie above `cwd`.
  const top = around.find((folder) => existsSync(join(folder, '.git'))) ?? cwd
  const folders = around.filter((folder) => isInside(folder, top) || isInside(folder, cwd))
  const scripted = folders
    .flatMap(scriptedSetups)
    .filter(({ root }) => root === undefined || isInside(file, root))
  const nearby = folders.flatMap((folder) =>
    configsIn(folder).flatMap((config) => {
      const home = around.find((each) => isInside(folder, each) && existsSync(join(each, 'package.json')))
      const own = { cwd: home ?? folder, config, root: folder }
      return own.cwd === folder ? [own] : [own, { ...own, root: own.cwd }]
    }),
  )
  const found = [
    ...scripted.filter(({ cwd: home }) => scripted.some((other) => other.cwd === home && hasFlags(other))),
    ...(hasProjects(cwd) ? [plainSetup(cwd)] : []),
    ...nearby,
    ...scripted,
  ]
  const all = (found.length > 0 ? found : [plainSetup(cwd)]).map(completed)
  return [...new Map(all.map((setup) => [JSON.stringify(setup), setup])).values()]
}

/** Those by which a project may name benchmark files of its own. */
export function configuredSetups(cwd: string): Setup[] {
  const scripted = scriptedSetups(cwd)
  const hasConfig = configsIn(cwd).length > 0 || hasProjects(cwd)
  return (scripted.length > 0 ? scripted : hasConfig ? [plainSetup(cwd)] : []).map(completed)
}

function hasFlags({ config, root, options }: Setup): boolean {
  return (config ?? root ?? options) !== undefined
}

function plainSetup(cwd: string): Setup {
  return { cwd, config: configsIn(cwd)[0] }
}

/** So that two ways to say the same share one Vitest. */
function completed({ cwd, root = cwd, config, options }: Setup): Setup {
  return {
    cwd,
    root,
    config: config ?? configsIn(root).find((file) => !CONFIGS[0].test(file.slice(root.length + 1))),
    options,
  }
}

/** The package's scripts that run `vitest bench`. */
function scriptedSetups(folder: string): Setup[] {
  return Object.values(readManifest(folder).scripts ?? {}).flatMap((script) => {
    const words = /\bvitest\b([^&|;]*\sbench(?![\w.:/-])[^&|;]*)/.exec(String(script))?.[1]
    if (words === undefined) return []
    const values = (names: string): string[] =>
      [...words.matchAll(new RegExp(`\\s(?:${names})[ =]+["']?([^\\s"']+)`, 'g'))].map(([, value]) => value)
    const flag = (names: string): string | undefined => values(names)[0]
    const options = [
      ...['mode', 'dir', 'environment', 'pool', 'workspace'].map((name) => [name, flag(`--${name}`)]),
      ...['project', 'execArgv'].map((name) => [name, values(`--${name}`)]),
      ...['dom', 'globals'].map((name) => [name, words.split(/\s/).includes(`--${name}`)]),
    ].filter(([, value]) => value === true || (value as string | undefined)?.length)
    const root = resolve(folder, flag('--root|-r') ?? '.')
    const given = flag('--config|-c')
    const config = given && [resolve(root, given), resolve(folder, given)].find(existsSync)
    return [
      {
        cwd: folder,
        root: root === folder ? undefined : root,
        config,
        options: options.length > 0 ? Object.fromEntries(options) : undefined,
      },
    ]
  })
}

function configsIn(folder: string): string[] {
  const names = existsSync(folder) ? readdirSync(folder) : []
  return CONFIGS.flatMap((pattern) => names.filter((name) => pattern.test(name))).map((name) =>
    join(folder, name),
  )
}

function hasProjects(folder: string): boolean {
  return (
    readdirSync(folder).some((name) => WORKSPACE.test(name)) ||
    configsIn(folder).some((config) => /\b(projects|workspace)\s*[:,]/.test(readFileSync(config, 'utf8')))
  )
}
