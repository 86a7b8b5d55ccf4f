// Where the head's installed packages are behind its own files, its scripts do not run the change.
import { join } from 'node:path'
import type { Builds } from '../../baseline/builds.js'
import { sameContent, textOf } from '../../baseline/files.js'
import { packageOf } from '../../baseline/installation.js'
import type { LocalCopies } from '../../baseline/local-copies.js'
import { lockedEntries } from '../../baseline/lock-files.js'
import { readManifest } from '../../baseline/manifests.js'
import {
  installCommand,
  lockFileOf,
  managerCommand,
  managerOf,
  projectAround,
} from '../../baseline/projects.js'
import { counterpart, type Tree, type Trees } from '../../baseline/trees.js'
import { isInside, pathFrom } from '../../runtime/paths.js'
import { shellWord } from '../../runtime/shell.js'

/** What makes each manager copy a local package again. */
const REFRESH = { npm: 'ci', pnpm: 'install --force', yarn: 'install', bun: 'install --force' }

/** A loaded copy of one of the repository's files that differs from it, and the flag that renews it. */
export function staleCopy(
  loaded: Set<string>,
  copies: LocalCopies,
  builds: Builds,
  { root, cwd }: Tree,
  build: string | undefined,
): string | undefined {
  for (const path of loaded) {
    const origin = copies.originOf(path)
    if (origin === undefined || path.endsWith('package.json') || sameContent(path, origin.file)) continue
    const project = projectAround(origin.user, root)
    const manager = managerOf(project)
    const isOldYarn = manager === 'yarn' && !installCommand(project, manager).endsWith('--immutable')
    const install = managerCommand(manager, project, cwd, isOldYarn ? 'install --force' : REFRESH[manager])
    const outputs = builds.ignored([origin.file])
    const steps = [build ?? (outputs.length > 0 && builds.commandFor(outputs)), install].filter(Boolean)
    return `an installed copy of ${pathFrom(cwd, origin.file)} that is out of date; pass --build ${shellWord(steps.join(' && '))}`
  }
  return undefined
}

/** A loaded package that the head's lock file has changed, and that was not installed since. */
export function notInstalled(loaded: Set<string>, trees: Trees): string | undefined {
  const { root, cwd } = trees.head
  const packages = new Map(
    [...loaded].flatMap((path) => packageOf(path) ?? []).map((each) => [each.folder, each.name]),
  )
  const texts = new Map<string, string[]>()
  for (const [folder, name] of packages) {
    if (!isInside(folder, root)) continue
    const project = projectAround(folder.slice(0, folder.indexOf('node_modules', root.length) - 1), root)
    const manager = managerOf(project)
    const lock = lockFileOf(project, manager)
    const { version } = readManifest(folder)
    if (lock === undefined || typeof version !== 'string') continue
    const file = join(project, lock)
    if (!texts.has(file))
      texts.set(
        file,
        [file, counterpart(file, trees)].map((path) => textOf(path) ?? ''),
      )
    const [ours, theirs] = texts.get(file) as string[]
    if (ours === theirs) continue
    const [now, before] = [ours, theirs].map((text) =>
      lockedEntries(lock, text, name, pathFrom(project, folder)),
    )
    const has = (entries: string[]): boolean =>
      entries.some((entry) => entry.split(/[\s"'@:()]/).includes(version))
    if (now.length > 0 && !has(now) && has(before)) {
      const command = managerCommand(
        manager,
        project,
        cwd,
        installCommand(project, manager).replace(/^\w+ /, ''),
      )
      return `${name} ${version}, which ${pathFrom(cwd, file)} no longer has; run ${command}`
    }
  }
  return undefined
}
