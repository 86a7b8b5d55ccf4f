import { readFileSync } from 'node:fs'
import { join } from 'node:path'

const LOCK_FILES = [
  'package-lock.json',
  'npm-shrinkwrap.json',
  'yarn.lock',
  'pnpm-lock.yaml',
  'bun.lock',
  'bun.lockb',
]

/** The first file that shows two trees to need different packages, given the folders that have a package. */
export function firstDifference(head: string, base: string, folders: string[]): string | undefined {
  const locks = folders
    .flatMap((folder) => LOCK_FILES.map((name) => join(folder, name)))
    .map((path) => ({ path, texts: [head, base].map((root) => read(join(root, path))) }))
    .filter(({ texts }) => !texts.includes(undefined))
  if (locks.length > 0) return locks.find(({ texts }) => texts[0] !== texts[1])?.path
  // Without a lock file on both sides, it is enough that the head has all that the base asks for.
  const lacking = folders.find((folder) => {
    const installed = dependenciesOf(join(head, folder))
    return Object.entries(dependenciesOf(join(base, folder))).some(
      ([name, range]) => installed[name] !== range,
    )
  })
  return lacking === undefined ? undefined : join(lacking, 'package.json')
}

/** The ranges of all that a folder's package depends on, by name. */
export function dependenciesOf(folder: string): Record<string, string> {
  try {
    const manifest = JSON.parse(read(join(folder, 'package.json')) ?? '{}')
    return { ...manifest.devDependencies, ...manifest.optionalDependencies, ...manifest.dependencies }
  } catch {
    // A broken package.json among a project's test data has no dependencies.
    return {}
  }
}

function read(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
      .replace(/^\ufeff/, '')
      .replaceAll('\r\n', '\n')
  } catch {
    return undefined
  }
}
