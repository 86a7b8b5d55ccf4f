import { statSync } from 'node:fs'
import { isAbsolute, relative, resolve, sep } from 'node:path'
import { globSync } from 'tinyglobby'

/** A file or glob as a path from `cwd` with forward slashes, so that it means the same in another tree. */
export function portable(pattern: string, cwd: string): string {
  return (isAbsolute(pattern) ? relative(cwd, pattern) : pattern).replaceAll(sep, '/').replace(/^(\.\/)+/, '')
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
