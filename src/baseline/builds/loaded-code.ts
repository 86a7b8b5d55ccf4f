// Sorts what a script loads into the project's sources, its outputs, and installed copies of its packages.
import { join } from 'node:path'
import { HARNESS_PACKAGES } from '../../harnesses/known.js'
import { groupBy } from '../../interchange/groups.js'
import { pathFrom } from '../../runtime/paths.js'
import type { LocalCopies, LocalCopy } from '../local-copies.js'
import { ownFiles } from '../trees.js'
import type { Builds } from './builds.js'
import { importsPackage } from './sources.js'

/** A loaded file of the project's. Paths are from the root. */
export interface LoadedFile {
  file: string
  /** The folder of the package whose code it is. */
  from: string
  /** `source` is the package's code as it was written. `other` is a benchmark, or what lies among those. */
  kind: 'output' | 'source' | 'other'
  /** Set where it is in an installed copy, and the package has no such file itself. */
  copy?: LocalCopy
}

/** A file in an installed copy stands for the one that it was made from, where there is one. */
export function loadedCode(loaded: Iterable<string>, builds: Builds, copies: LocalCopies): LoadedFile[] {
  const { tree } = builds
  const paths = [...loaded].filter((path) => !path.endsWith('.json'))
  const direct = paths
    .flatMap((path) => copies.originOf(path)?.file ?? ownFiles([path], tree))
    .map((path) => pathFrom(tree.root, path))
    .map((file): LoadedFile => {
      const kind = builds.isOutput(file)
        ? 'output'
        : builds.isCode(file) && !isBenchmark(file, builds)
          ? 'source'
          : 'other'
      return { file, from: builds.packageOf(file), kind }
    })
  // A release is a rival where the package itself is loaded too, and a tool's dependency where no script imports it.
  const standsIn = ({ isPublished, source, name }: LocalCopy): boolean =>
    !isPublished ||
    (!direct.some(({ from, kind }) => from === pathFrom(tree.root, source) && kind !== 'other') &&
      importsPackage(ownFiles(paths, tree), [name]))
  const inCopies = groupBy(paths, (path) => (copies.originOf(path) ? undefined : copies.around(path)))
  const copied = [...inCopies].flatMap(([copy, own]) =>
    copy !== undefined && standsIn(copy)
      ? own.map(
          (path): LoadedFile => ({
            file: pathFrom(tree.root, path),
            from: pathFrom(tree.root, copy.source),
            kind: 'output',
            copy,
          }),
        )
      : [],
  )
  return [...direct, ...copied]
}

export function isBenchmark(file: string, { tree }: Builds): boolean {
  return importsPackage([join(tree.root, file)], [...HARNESS_PACKAGES, 'perfrec'])
}
