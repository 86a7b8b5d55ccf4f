import { join } from 'node:path'
import { readText } from './text-file.js'

/** A package.json. Nothing in it can be relied on to have the usual type. */
export type Manifest = Record<string, unknown>

export function readManifest(folder: string): Manifest {
  return parseObject(readText(join(folder, 'package.json')))
}

/** A broken file, as among a project's test data, says nothing. */
export function parseObject(text: string | undefined): Record<string, unknown> {
  try {
    return objectOr(JSON.parse(text ?? '{}'))
  } catch {
    return {}
  }
}

export function objectOr(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? (value as Manifest) : {}
}

/** The ranges of all that a package depends on, by name. */
export function dependenciesOf(manifest: Manifest): Record<string, unknown> {
  const kinds = ['peerDependencies', 'devDependencies', 'optionalDependencies', 'dependencies']
  return Object.assign({}, ...kinds.map((kind) => objectOr(manifest[kind])))
}

/** The path that a range such as `file:../lib` names. */
export function localPath(range: unknown): string | undefined {
  return /^(?:(?:file|link|portal):|(?=\.))(.+)/.exec(String(range))?.[1]
}
