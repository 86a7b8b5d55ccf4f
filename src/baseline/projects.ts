import { existsSync } from 'node:fs'
import { basename, isAbsolute, join, posix } from 'node:path'
import { globSync } from 'tinyglobby'
import { dependenciesOf, localPath, readManifest, workspacePatterns } from '../runtime/manifests.js'
import { foldersUp, isInside, pathFrom } from '../runtime/paths.js'
import { shellWord } from '../runtime/shell.js'
import { readText } from '../runtime/text-file.js'
import { isInstalled } from './files.js'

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

const FOLDER_FLAGS: Record<Manager, string> = { npm: '--prefix', pnpm: '--dir', yarn: '--cwd', bun: '--cwd' }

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
  const manifests = files.filter((file) => basename(file) === 'package.json' && !isInstalled(file))
  const depth = (folder: string): number => (folder === '.' ? 0 : folder.split('/').length)
  const left = new Set(manifests.map(posix.dirname).sort((a, b) => depth(a) - depth(b)))
  const projects: Project[] = []
  for (const folder of left) {
    const patterns = workspacePatterns(join(root, folder)).map(
      (pattern) => `${pattern.replace(/\/$/, '')}/package.json`,
    )
    const members = globSync(patterns, { cwd: join(root, folder), ignore: ['**/node_modules/**'] })
      .map((file) => posix.join(folder, posix.dirname(file)))
      .filter((member) => member !== folder && left.delete(member))
    projects.push({ folder, packages: [folder, ...members] })
  }
  return projects
}

/** A project's manager: the one that it names, or whose lock file it has. `installed` is a copy that is in use. */
export function managerOf(folder: string, installed: string = folder): Manager {
  const present = (kinds: Record<string, Manager>, at: string): Manager[] =>
    Object.keys(kinds).flatMap((name) => (existsSync(join(at, name)) ? [kinds[name]] : []))
  const [locked, used] = [present(LOCK_FILES, folder), present(INSTALL_MARKS, installed)]
  const named = /^(npm|pnpm|yarn|bun)@/.exec(String(readManifest(folder).packageManager))?.[1] as Manager
  return named ?? locked.find((manager) => used.includes(manager)) ?? locked[0] ?? used[0] ?? 'npm'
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
  const place = folder === cwd ? '' : ` ${FOLDER_FLAGS[manager]} ${shellWord(pathFrom(cwd, folder))}`
  return `${manager}${place} ${words}`
}

/** The command that installs exactly what the lock file says, where there is one. It is given in `cwd`. */
export function installCommand(folder: string, manager: Manager, cwd: string = folder): string {
  return managerCommand(manager, folder, cwd, installWords(folder, manager))
}

/** The command that copies a folder's local packages anew. */
export function refreshCommand(folder: string, cwd: string): string {
  const manager = managerOf(folder)
  const words = manager === 'npm' ? 'ci' : isModernYarn(folder, manager) ? 'install' : 'install --force'
  return managerCommand(manager, folder, cwd, words)
}

function installWords(folder: string, manager: Manager): string {
  if (lockFileOf(folder, manager) === undefined) return 'install'
  if (manager === 'npm') return 'ci'
  if (isModernYarn(folder, manager)) return 'install --immutable'
  // Yarn 1 locks an absolute path as a relative one, and so finds its lock file out of date in any other folder.
  const isTied = manager === 'yarn' && hasAbsolutePath(folder)
  return `install ${isTied ? '--pure-lockfile' : '--frozen-lockfile'}`
}

function isModernYarn(folder: string, manager: Manager): boolean {
  return manager === 'yarn' && /^__metadata:/m.test(readText(join(folder, 'yarn.lock')) ?? '')
}

function hasAbsolutePath(folder: string): boolean {
  const ranges = Object.values(dependenciesOf(readManifest(folder)))
  return ranges.some((range) => isAbsolute(localPath(range) ?? String(range)))
}
