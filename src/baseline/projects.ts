import { existsSync } from 'node:fs'
import { dirname, isAbsolute, join, posix, resolve } from 'node:path'
import { globSync } from 'tinyglobby'
import { dependenciesOf, localPath, type Manifest, objectOr, readManifest } from '../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../runtime/paths.js'
import { shellWord } from '../runtime/shell.js'
import { readText } from '../runtime/text-file.js'
import { packageFolders } from './trees.js'
import { parseYaml } from './yaml.js'

export type Manager = 'npm' | 'pnpm' | 'yarn' | 'bun'

/** A folder in which a package manager is run. Paths are from the root of the repository. */
export interface Project {
  folder: string
  /** The folders of its packages: itself, and its workspaces. */
  packages: string[]
}

const LOCK_FILES: Record<string, Manager> = {
  'pnpm-lock.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'npm-shrinkwrap.json': 'npm',
  'package-lock.json': 'npm',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
}

/** Before `run`, Bun takes a value only after an equals sign. */
const FOLDER_FLAGS: Record<Manager, string> = {
  npm: '--prefix ',
  pnpm: '--dir ',
  yarn: '--cwd ',
  bun: '--cwd=',
}

/** What each manager writes as it ends an install. */
export const INSTALL_MARKS: Record<string, Manager> = {
  'node_modules/.modules.yaml': 'pnpm',
  'node_modules/.yarn-state.yml': 'yarn',
  'node_modules/.yarn-integrity': 'yarn',
  'node_modules/.package-lock.json': 'npm',
  '.pnp.cjs': 'yarn',
}

/** The projects among a tree's files, outermost first. */
export function findProjects(root: string, files: string[]): Project[] {
  const left = new Set(packageFolders({ files }))
  const projects: Project[] = []
  for (const folder of left) {
    const patterns = workspacePatterns(join(root, folder)).map(
      (pattern) => `${pattern.replace(/\/$/, '')}/package.json`,
    )
    const at = join(root, folder)
    // Only pnpm installs from the root where each workspace has a lock file of its own.
    const isShared = managerOf(at) === 'pnpm' || lockFileOf(at, managerOf(at)) !== undefined
    const isApart = (member: string): boolean =>
      !isShared && Object.keys(LOCK_FILES).some((name) => files.includes(`${member}/${name}`))
    const members = globSync(patterns, { cwd: at, ignore: ['**/node_modules/**'] })
      .map((file) => posix.join(folder, posix.dirname(file)))
      .filter((member) => member !== folder && !isApart(member) && left.delete(member))
    projects.push({ folder, packages: [folder, ...members] })
  }
  return projects
}

/** The globs of the workspaces that a folder declares. */
export function workspacePatterns(folder: string): string[] {
  const { workspaces } = readManifest(folder)
  const items = [objectOr(workspaces).packages ?? workspaces, pnpmSettings(folder).packages].flat()
  return items.filter((item): item is string => typeof item === 'string' && item !== '')
}

/** The names that a project's overrides mention. Their ranges in its manifests may not hold. */
export function overridesOf(folder: string): string[] {
  const { overrides, resolutions, pnpm } = readManifest(folder)
  const text = JSON.stringify([
    overrides,
    resolutions,
    objectOr(pnpm).overrides,
    pnpmSettings(folder).overrides,
  ])
  return text.match(/(@[a-z][\w.-]*\/)?\w[\w.-]*/g) ?? []
}

function pnpmSettings(folder: string): Manifest {
  try {
    return parseYaml(readText(join(folder, 'pnpm-workspace.yaml')) ?? '')
  } catch {
    return {}
  }
}

/** A project's manager: the one that it names, or whose lock file it has. `installed` is a copy that is in use. */
export function managerOf(folder: string, installed: string = folder): Manager {
  const present = (kinds: Record<string, Manager>, at: string): Manager[] =>
    Object.keys(kinds).flatMap((name) => (existsSync(join(at, name)) ? [kinds[name]] : []))
  const [locked, used] = [present(LOCK_FILES, folder), present(INSTALL_MARKS, installed)]
  const named = /^(npm|pnpm|yarn|bun)@/.exec(String(readManifest(folder).packageManager))?.[1] as Manager
  const usual = existsSync(join(folder, 'pnpm-workspace.yaml')) ? 'pnpm' : 'npm'
  return named ?? locked.find((manager) => used.includes(manager)) ?? locked[0] ?? used[0] ?? usual
}

export function lockFileOf(folder: string, manager: Manager): string | undefined {
  return Object.keys(LOCK_FILES).find(
    (name) => LOCK_FILES[name] === manager && existsSync(join(folder, name)),
  )
}

/** The nearest folder of the tree that has a lock file, or else this one. */
export function projectAround(folder: string, root: string): string {
  return foldersUp(folder).find((at) => isInside(at, root) && lockFileOf(at, managerOf(at))) ?? folder
}

/** A manager's command for a folder, as it is given in `cwd`. */
export function managerCommand(manager: Manager, folder: string, cwd: string, words: string): string {
  const place = folder === cwd ? '' : ` ${FOLDER_FLAGS[manager]}${shellWord(pathFrom(cwd, folder))}`
  return `${manager}${place} ${words}`
}

/** The command that installs exactly what the lock file says, where there is one. It is given in `cwd`. */
export function installCommand(folder: string, manager: Manager, cwd: string = folder): string {
  // Within a workspace, npm would look for the lock file at the top.
  const isInner =
    manager === 'npm' && folder === cwd && lockFileOf(folder, manager) && isWithinWorkspace(folder)
  return managerCommand(manager, folder, cwd, installWords(folder, manager) + (isInner ? ' --prefix .' : ''))
}

/**
 * The command that copies a project's local packages anew. One that is not asked for by its folder has to be named:
 * `path` is the tarball or the folder to install, and `user` the folder of the package that loads it.
 */
export function copyCommand(
  project: string,
  cwd: string,
  named?: { name: string; path: string; user: string },
): string {
  const manager = managerOf(project)
  if (!named) {
    const words = manager === 'npm' ? 'ci' : isModernYarn(project, manager) ? 'install' : 'install --force'
    return managerCommand(manager, project, cwd, words)
  }
  // Only npm reads a path from where it is called, and only npm can leave the manifest as it is.
  const path = pathFrom(manager === 'npm' ? cwd : named.user, named.path).replace(/^(?!\.\.?(\/|$))/, './')
  return manager === 'npm'
    ? managerCommand(manager, project, cwd, `install --no-save ${shellWord(path)}`)
    : managerCommand(manager, named.user, cwd, `add ${shellWord(`${named.name}@file:${path}`)}`)
}

function installWords(folder: string, manager: Manager): string {
  if (lockFileOf(folder, manager) === undefined) return 'install'
  if (manager === 'npm') return 'ci'
  if (isModernYarn(folder, manager)) return 'install --immutable'
  // Yarn 1 locks an absolute path as a relative one, and so finds its lock file out of date in any other folder.
  const isTied = manager === 'yarn' && hasAbsolutePath(folder)
  return `install ${isTied ? '--pure-lockfile' : '--frozen-lockfile'}`
}

function isWithinWorkspace(folder: string): boolean {
  return foldersUp(dirname(folder)).some((above) =>
    globSync(workspacePatterns(above), { cwd: above, onlyDirectories: true, expandDirectories: false }).some(
      (member) => resolve(above, member) === folder,
    ),
  )
}

function isModernYarn(folder: string, manager: Manager): boolean {
  return manager === 'yarn' && /^__metadata:/m.test(readText(join(folder, 'yarn.lock')) ?? '')
}

function hasAbsolutePath(folder: string): boolean {
  const ranges = Object.values(dependenciesOf(readManifest(folder)))
  return ranges.some((range) => isAbsolute(localPath(range) ?? String(range)))
}
