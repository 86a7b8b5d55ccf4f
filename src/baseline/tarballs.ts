// A project may be installed from a tarball that git ignores, and that the baseline therefore lacks.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { lackingText } from '../report/wording/remedies.js'
import { InputError } from '../runtime/input-error.js'
import { dependenciesOf, localPath, readManifest } from '../runtime/manifests.js'
import { isInside, pathFrom } from '../runtime/paths.js'
import { Builds } from './builds/builds.js'
import { TARBALL } from './files.js'
import { LocalCopies } from './local-copies.js'
import type { Project } from './projects.js'
import { counterpart, type Tree, type Trees } from './trees.js'

/** The head's path of such a tarball. */
export function missingTarball({ packages }: Project, trees: Trees): string | undefined {
  const { head, base } = trees
  return packages
    .flatMap((folder) =>
      Object.values(dependenciesOf(readManifest(join(base.root, folder))))
        .flatMap((range) => localPath(range) ?? [])
        .map((path) => resolve(head.root, folder, path)),
    )
    .find((path) => isInside(path, head.root) && TARBALL.test(path) && !existsSync(counterpart(path, trees)))
}

/** The error for it. One of the project's own packages has to be built and packed, and any other can be copied. */
export function lacksTarball(tarball: string, head: Tree, build: string | undefined): InputError {
  const copies = new LocalCopies(head)
  const copy = copies.copies.find((each) => each.tarball === tarball)
  const file = pathFrom(head.cwd, tarball)
  const command = copy && copies.renewal(copy, build ?? new Builds(head).commandOfPackage(copy.source))
  const lack = {
    files: [file],
    ...(copy ? { build: { output: file, command }, copy: [] } : { copy: [file] }),
  }
  return new InputError(`nothing can be compared, because ${lackingText(lack)}`)
}
