import { existsSync, statSync } from 'node:fs'
import { isAbsolute, join, relative, resolve, sep } from 'node:path'
import { globSync } from 'tinyglobby'
import { filesIn, type Tree } from '../../baseline/trees.js'
import { enteredAt, foldersUp, isInside, pathFrom } from '../../runtime/paths.js'

/** A file or glob as a path from `cwd` with forward slashes, so that it means the same in another tree. */
export function portable(pattern: string, cwd: string): string {
  return (isAbsolute(pattern) ? relative(cwd, withoutOuterLinks(pattern, cwd)) : pattern)
    .replaceAll(sep, '/')
    .replace(/^(\.\/)+/, '')
}

/** An absolute path as it is seen from the real path `cwd`, also where it leads there through a link. */
function withoutOuterLinks(path: string, cwd: string): string {
  const shared = foldersUp(cwd).find((folder) => isInside(enteredAt(path, folder), folder))
  return enteredAt(path, shared ?? cwd)
}

/** The scripts that a file, a folder or a glob stands for under `cwd`. */
export function findScripts(pattern: string, cwd: string): string[] {
  if (statSync(resolve(cwd, pattern), { throwIfNoEntry: false })?.isFile()) return [pattern]
  return globSync(pattern, { cwd, ignore: ['**/node_modules/**'] })
    .filter(isCode)
    .sort()
}

export function isCode(file: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/.test(file) && !/\.d\.[cm]?ts$/.test(file)
}

/** Whether a file is taken for a benchmark where the user names none. */
export function isBenchmarkFile(file: string): boolean {
  return /\.bench(mark)?\.[cm]?[jt]sx?$/.test(file)
}

/** The files under a tree's `cwd`, as paths from there. What git ignores, such as a build, is left out. */
export function sourcesIn(
  { root, cwd, files }: Tree,
  wanted: (file: string) => boolean = () => true,
): string[] {
  const all =
    files.length > 0 ? files.map((file) => join(root, file)) : filesIn(cwd).map((file) => join(cwd, file))
  return all
    .filter((file) => wanted(file) && isInside(file, cwd) && existsSync(file))
    .map((file) => pathFrom(cwd, file))
}
