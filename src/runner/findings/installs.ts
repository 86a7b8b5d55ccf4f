// Where a side's installed packages are not what its own files ask for, its scripts do not run its code.
import { join } from 'node:path'
import type { RunFinding } from '../../analysis/findings/run.js'
import type { Builds } from '../../baseline/builds/builds.js'
import { sameContent } from '../../baseline/files.js'
import type { LocalCopies, LocalCopy } from '../../baseline/local-copies.js'
import type { WrongVersion } from '../../baseline/locks/versions.js'
import { installCommand, managerCommand, managerOf } from '../../baseline/projects.js'
import { objectOr, readManifest } from '../../runtime/manifests.js'
import { pathFrom } from '../../runtime/paths.js'
import type { Program } from '../programs.js'

/** A loaded copy of one of the repository's files that differs from it, and the command that renews it. */
export function staleCopy(
  { path: script, trace, side }: Program,
  copies: LocalCopies,
  builds: Builds,
  build: string | undefined,
): RunFinding | undefined {
  for (const path of trace.load) {
    const origin = copies.originOf(path)
    if (origin === undefined) continue
    const isSame = path.endsWith('package.json') || sameContent(path, origin.file)
    if (isSame && dependsAlike(origin)) continue
    const file = isSame ? join(origin.source, 'package.json') : origin.file
    const outputs = builds.ignored([origin.file])
    const command = copies.renewal(
      origin,
      build ?? (outputs.length > 0 ? builds.commandFor(outputs) : undefined),
    )
    return { code: 'stale-copy', script, file: pathFrom(side.cwd, file), command }
  }
  return undefined
}

/** A packed manifest is rewritten, so only the packages that it names count, and those of its ranges that are plain. */
function dependsAlike({ installed, source }: LocalCopy): boolean {
  const [copied, own] = [installed, source].map((folder) => objectOr(readManifest(folder).dependencies))
  return Object.entries(own).every(([name, range]) =>
    String(range).includes(':') ? name in copied : copied[name] === range,
  )
}

/** The finding for a package in another version than the program's side asks for. */
export function staleInstall(
  { path: script, side }: Program,
  wrong: WrongVersion | undefined,
): RunFinding | undefined {
  if (wrong === undefined) return undefined
  const { name, version, wanted, askedBy } = wrong
  const { root, cwd } = side.tree
  const folder = join(root, wrong.project.folder)
  const manager = managerOf(folder)
  // A lock file that is behind its manifest would refuse the exact install.
  const command = askedBy.endsWith('package.json')
    ? managerCommand(manager, folder, cwd, 'install')
    : installCommand(folder, manager, cwd)
  const file = pathFrom(cwd, join(root, askedBy))
  return { code: 'stale-install', script, side: side.role, name, version, wanted, file, command }
}
