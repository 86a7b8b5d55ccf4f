// Finds the installed copies of harnesses.

import { existsSync, realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, posix } from 'node:path'
import { readManifest } from '../runtime/manifests.js'
import type { Harness } from './harness.js'
import { HARNESSES } from './known.js'

/** The harness that this is a main file of, under whichever name it was installed. */
export function harnessOf(file: string): Harness | undefined {
  const parts = file.split(/[\\/]/)
  return HARNESSES.find((harness) =>
    [1, 2, 3].some(
      (depth) =>
        harness.entry.test(parts.slice(-depth).join('/')) &&
        readManifest(parts.slice(0, -depth).join('/')).name === harness.package,
    ),
  )
}

/** The files that `import` and `require` would load for a harness from this script. */
export function nearestCopy(harness: Harness, script: string): string[] {
  const root = packageFolder(harness.package, script)
  if (root === undefined) return []
  const targets = (entry: unknown): string[] =>
    typeof entry === 'string' ? [entry] : Object.values(entry ?? {}).flatMap(targets)
  const { exports, main } = readManifest(root)
  return [...new Set(targets(exports ?? main))]
    .filter((file) => harness.entry.test(posix.normalize(file)))
    .map((file) => join(root, file))
}

/** Where a file would find a package. Under Plug'n'Play, only a process of the project can tell. */
export function packageFolder(name: string, file: string): string | undefined {
  const folder = (createRequire(realpathSync(file)).resolve.paths(name) ?? [])
    .map((modules) => join(modules, name))
    .find((path) => existsSync(join(path, 'package.json')))
  return folder && realpathSync(folder)
}
