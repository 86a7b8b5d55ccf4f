// Whether the packages that the head asks for can stand in for those of the base.
import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { HARNESS_PACKAGES } from '../harnesses/known.js'
import { dependenciesOf, type Manifest, objectOr, readManifest } from '../runtime/manifests.js'
import { readText } from '../runtime/text-file.js'
import { sameContent } from './files.js'
import type { LockedPackage } from './locks/format.js'
import { type Lock, type Locks, lockedAt } from './locks/lock-files.js'
import { commandsOf, filesNamedBy } from './package-scripts.js'
import type { Project } from './projects.js'
import type { Trees } from './trees.js'

export type SideLocks = Record<keyof Trees, Locks>

const PATCH = /(^|\/)\.?patches\/|\+\d[^/]*\.patch$/
const INSTALL_SCRIPTS = ['preinstall', 'install', 'postinstall']

/** The first file which shows that the head's installed packages cannot stand in for a project's in the base. */
export function firstDifference(project: Project, locks: SideLocks): string | undefined {
  const trees = { head: locks.head.tree, base: locks.base.tree }
  const own = new Set(
    project.packages.map((folder) => String(readManifest(join(trees.base.root, folder)).name)),
  )
  const differs = (file: string): boolean =>
    !sameContent(join(trees.head.root, file), join(trees.base.root, file))
  const inProject = (file: string): boolean => project.folder === '.' || file.startsWith(`${project.folder}/`)
  const compared = new Map<LockedPackage, Set<LockedPackage | undefined>>()
  for (const folder of project.packages) {
    const manifest = posix.join(folder, 'package.json')
    const [ours, theirs] = [trees.head, trees.base].map(({ root }) => readManifest(join(root, folder)))
    const [inHead, inBase] = [locks.head.of(folder), locks.base.of(folder)]
    // The head has no link to a workspace that it has moved or removed.
    if (folder !== project.folder && !existsSync(join(trees.head.root, manifest))) return manifest
    if (
      inBase !== undefined &&
      !lockCovers([inHead, ours], [inBase, theirs], compared, () => !differs(inBase.path))
    )
      return inBase.path
    if (!hasAll(ours, theirs, own, inBase)) return manifest
    if (!isDeepStrictEqual(installSettings(ours), installSettings(theirs))) return manifest
    const [now, before] = [trees.head, trees.base].map((tree) => installScripts(folder, tree))
    if (!isDeepStrictEqual(now.commands, before.commands)) return manifest
    const file = [...now.files, ...before.files].find(differs)
    if (file !== undefined) return file
  }
  return [...trees.head.files, ...trees.base.files].find(
    (file) => PATCH.test(file) && inProject(file) && !file.includes('node_modules/') && differs(file),
  )
}

/**
 * Whether each dependency of the base's manifest, and each of theirs, is the same package by the head's lock file.
 * The head may add some. A lock file that is not understood has to be the same.
 */
export function lockCovers(
  [head, ours]: [Lock | undefined, Manifest],
  [base, theirs]: [Lock, Manifest],
  compared: Map<LockedPackage, Set<LockedPackage | undefined>> = new Map(),
  isSameFile = (): boolean => false,
): boolean {
  if (head?.file === undefined || base.file === undefined) return isSameFile()
  const covers = (name: string, headKey: string | undefined, baseKey: string | undefined): boolean => {
    const [found, wanted] = [lockedAt(head.file, headKey), lockedAt(base.file, baseKey)]
    if (wanted === undefined || name === 'perfrec' || compared.get(wanted)?.has(found)) return true
    compared.set(wanted, (compared.get(wanted) ?? new Set()).add(found))
    if (found === undefined || found.source !== wanted.source || found.version !== wanted.version)
      return false
    return [...wanted.dependencies].every(([each, key]) => covers(each, found.dependencies.get(each), key))
  }
  const keyIn = ({ file, folder }: Lock, manifest: Manifest, name: string): string | undefined =>
    file?.keyOf(folder, name, dependenciesOf(manifest)[name] as string | undefined)
  return Object.keys(dependenciesOf(theirs)).every((name) =>
    covers(name, keyIn(head, ours, name), keyIn(base, theirs, name)),
  )
}

/** What changes the installed files, beside the dependencies and the scripts. */
function installSettings({ overrides, resolutions, pnpm, patchedDependencies }: Manifest): unknown[] {
  return [
    overrides,
    resolutions,
    patchedDependencies,
    objectOr(pnpm).overrides,
    objectOr(pnpm).patchedDependencies,
  ]
}

/** What a package runs as it is installed. `prepare` mostly builds or sets up hooks, so it counts only where it names node_modules. */
function installScripts(folder: string, tree: Trees['head']): { commands: string[]; files: string[] } {
  const [install, prepare] = [INSTALL_SCRIPTS, ['prepare']].map((names) => {
    const commands = commandsOf(join(tree.root, folder), names)
    return { commands, files: commands.length === 0 ? [] : filesNamedBy(commands, folder, tree) }
  })
  const named = prepare.files.filter((file) =>
    prepare.commands.some((command) => command.includes(posix.basename(file))),
  )
  const texts = [...prepare.commands, ...named.map((file) => readText(join(tree.root, file)) ?? '')]
  if (!texts.some((text) => /node_modules(?!\/\.)/.test(text))) return install
  return { commands: [...install.commands, ...prepare.commands], files: [...install.files, ...prepare.files] }
}

/** Whether the head asks for the same ranges as the base, where the base's `lock` does not decide. */
function hasAll(head: Manifest, base: Manifest, own: Set<string>, lock: Lock | undefined): boolean {
  const asked = dependenciesOf(head)
  return Object.entries(dependenciesOf(base)).every(
    ([name, range]) =>
      name === 'perfrec' ||
      (own.has(name) && name in asked) ||
      asked[name] === range ||
      lock?.file?.isCurrent(lock.folder, name, String(range)),
  )
}

/** What only the head's manifest in the working folder asks for, as `name@range`. */
export function newDependencies({ head, base }: Trees): string[] {
  const [ours, theirs] = [head, base].map(({ cwd }) => dependenciesOf(readManifest(cwd)))
  return Object.entries(ours).flatMap(([name, range]) => (name in theirs ? [] : `${name}@${range}`))
}

/** The names that these projects' manifests ask for in a tree. */
export function declaredPackages(projects: Project[], root: string): string[] {
  return projects.flatMap(({ packages }) =>
    packages.flatMap((folder) => Object.keys(dependenciesOf(readManifest(join(root, folder))))),
  )
}

/** Whether a side has a package without asking for it: by a lock file, or as a harness that it is lent. */
export function isKnownTo(locks: Locks, name: string): boolean {
  const isLocked = (folder: string): boolean =>
    [...(locks.of(folder)?.file?.packages.values() ?? [])].some((each) => each.name === name)
  return (
    ['perfrec', ...HARNESS_PACKAGES].includes(name) ||
    locks.projects.some(({ packages }) => packages.some(isLocked))
  )
}
