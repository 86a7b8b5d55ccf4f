// Where the head's installed packages are behind its own files, its scripts do not run the change.

import { join } from 'node:path'
import type { RunFinding } from '../../analysis/findings/run.js'
import type { Builds } from '../../baseline/builds.js'
import { sameContent } from '../../baseline/files.js'
import { packageOf } from '../../baseline/installation.js'
import type { LocalCopies } from '../../baseline/local-copies.js'
import { lockedEntries } from '../../baseline/lock-files.js'
import {
  installCommand,
  lockFileOf,
  managerOf,
  projectAround,
  refreshCommand,
} from '../../baseline/projects.js'
import { counterpart, type Tree, type Trees } from '../../baseline/trees.js'
import { readManifest } from '../../runtime/manifests.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { readText } from '../../runtime/text-file.js'
import type { Program } from '../programs.js'

/** A loaded copy of one of the repository's files that differs from it, and the command that renews it. */
export function staleCopy(
  { path: script, trace }: Program,
  copies: LocalCopies,
  builds: Builds,
  { root, cwd }: Tree,
  build: string | undefined,
): RunFinding | undefined {
  for (const path of trace.load) {
    const origin = copies.originOf(path)
    if (origin === undefined || path.endsWith('package.json') || sameContent(path, origin.file)) continue
    const install = refreshCommand(projectAround(origin.user, root), cwd)
    const outputs = builds.ignored([origin.file])
    const steps = [build ?? (outputs.length > 0 && builds.commandFor(outputs)), install].filter(Boolean)
    return { code: 'stale-copy', script, file: pathFrom(cwd, origin.file), command: steps.join(' && ') }
  }
  return undefined
}

/** A loaded package that the head's lock file has changed, and that was not installed since. */
export function notInstalled({ path: script, trace }: Program, trees: Trees): RunFinding | undefined {
  const { root, cwd } = trees.head
  for (const [project, packages] of packagesByProject(trace.load, root)) {
    const manager = managerOf(project)
    const lock = lockFileOf(project, manager)
    if (lock === undefined) continue
    const file = join(project, lock)
    const [ours, theirs] = [file, counterpart(file, trees)].map((path) => readText(path) ?? '')
    if (ours === theirs) continue
    const locks = [ours, theirs].map((text) => lockedEntries(lock, text))
    for (const [folder, name] of packages) {
      const { version } = readManifest(folder)
      if (typeof version !== 'string') continue
      const [now, before] = locks.map((entriesOf) => entriesOf(name, pathFrom(project, folder)))
      if (now.length === 0 || hasVersion(now, version) || !hasVersion(before, version)) continue
      const command = installCommand(project, manager, cwd)
      return { code: 'stale-install', script, name, version, lockFile: pathFrom(cwd, file), command }
    }
  }
  return undefined
}

function hasVersion(entries: string[], version: string): boolean {
  return entries.some((entry) => entry.split(/[\s"'@:()]/).includes(version))
}

/** For each project of the tree, the names of its loaded packages by their folders. */
function packagesByProject(loaded: Set<string>, root: string): Map<string, Map<string, string>> {
  const names = new Map(
    [...loaded].flatMap((path) => packageOf(path) ?? []).map(({ folder, name }) => [folder, name]),
  )
  const projects = new Map<string, Map<string, string>>()
  for (const [folder, name] of names) {
    if (!isInside(folder, root)) continue
    const project = projectAround(folder.slice(0, folder.indexOf('node_modules', root.length) - 1), root)
    projects.set(project, (projects.get(project) ?? new Map<string, string>()).set(folder, name))
  }
  return projects
}
