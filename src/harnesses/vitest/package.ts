// Loads the project's own Vitest, whichever version it is.

import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { readManifest } from '../../runtime/manifests.js'

export function majorOf(folder: string): number {
  return Number.parseInt(String(readManifest(folder).version), 10)
}

/** The URL of an entry point, such as `./node`, where this version has it. */
export function entryOf(folder: string, subpath: string): string | undefined {
  let entry = (readManifest(folder).exports as Record<string, unknown>)[subpath]
  while (typeof entry === 'object' && entry !== null) {
    const conditions = entry as Record<string, unknown>
    entry = conditions.import ?? conditions.default
  }
  return typeof entry === 'string' ? pathToFileURL(join(folder, entry)).href : undefined
}

/** Imports the first of these entry points that this version has. */
export function importEntry<Exports>(folder: string, ...subpaths: string[]): Promise<Exports> {
  return import(subpaths.map((subpath) => entryOf(folder, subpath)).find(Boolean) as string)
}
