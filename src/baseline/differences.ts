import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { HARNESS_PACKAGES } from '../harnesses/known.js'
import { dependenciesOf, type Manifest, objectOr, readManifest } from '../runtime/manifests.js'
import { readText } from '../runtime/text-file.js'
import { sameContent } from './files.js'
import { lockCovers } from './lock-files.js'
import { lockFileOf, managerOf, type Project } from './projects.js'
import type { Trees } from './trees.js'

const PATCH = /(^|\/)\.?patches\/|\+\d[^/]*\.patch$/

/** The first file which shows that the head's installed packages cannot stand in for a project's in the base. */
export function firstDifference(project: Project, trees: Trees): string | undefined {
  const { head, base } = trees
  const inProject = (file: string): boolean => project.folder === '.' || file.startsWith(`${project.folder}/`)
  const manifests = project.packages.map((folder) => ({
    path: posix.join(folder, 'package.json'),
    ours: readManifest(join(head.root, folder)),
    theirs: readManifest(join(base.root, folder)),
  }))
  const own = new Set(manifests.map(({ theirs }) => String(theirs.name)))
  const manager = managerOf(join(base.root, project.folder), join(head.root, project.folder))
  const lock = lockFileOf(join(base.root, project.folder), manager)
  const lockPath = posix.join(project.folder, lock ?? '')
  const [ours, theirs] = [head, base].map(({ root }) => lock && readText(join(root, lockPath)))
  const locked = lock !== undefined && ours !== undefined && theirs !== undefined
  if (locked && !lockCovers(lock, ours, theirs, own)) return lockPath
  const manifest = manifests.find(
    ({ path, ours, theirs }, i) =>
      // The head has no link to a workspace that it has moved or removed.
      (i > 0 && !existsSync(join(head.root, path))) ||
      !isDeepStrictEqual(installSettings(ours), installSettings(theirs)) ||
      (!locked && !hasAll(ours, theirs, own)),
  )
  return (
    manifest?.path ??
    [...head.files, ...base.files].find(
      (file) =>
        PATCH.test(file) &&
        inProject(file) &&
        !file.includes('node_modules/') &&
        !sameContent(join(head.root, file), join(base.root, file)),
    )
  )
}

/** What changes the installed files, beside the dependencies. */
function installSettings({ overrides, resolutions, pnpm, scripts }: Manifest): unknown[] {
  const { preinstall, install, postinstall } = objectOr(scripts)
  const { overrides: pnpmOverrides, patchedDependencies } = objectOr(pnpm)
  return [overrides, resolutions, pnpmOverrides, patchedDependencies, preinstall, install, postinstall]
}

/** Without a lock file on both sides, it is enough that the head asks for all that the base does. */
function hasAll(head: Manifest, base: Manifest, own: Set<string>): boolean {
  const asked = dependenciesOf(head)
  return Object.entries(dependenciesOf(base)).every(
    ([name, range]) => name === 'perfrec' || (own.has(name) && name in asked) || asked[name] === range,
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

/** The names that the head's manifests ask for, and that no manifest or lock file of the base has. */
export function addedPackages(projects: Project[], { head, base }: Trees): Set<string> {
  const known = new Set(['perfrec', ...HARNESS_PACKAGES, ...declaredPackages(projects, base.root)])
  const locks = projects.map(({ folder }) => {
    const at = join(base.root, folder)
    return readText(join(at, lockFileOf(at, managerOf(at)) ?? '')) ?? ''
  })
  const isLocked = (name: string): boolean =>
    [`node_modules/${name}"`, `"${name}@`, `'${name}@`, ` ${name}@`, `\n${name}@`, ` /${name}@`].some(
      (form) => locks.some((text) => text.includes(form)),
    )
  return new Set(declaredPackages(projects, head.root).filter((name) => !known.has(name) && !isLocked(name)))
}
