import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

/** A path within this package, wherever the bundler has put the code that asks. */
export function packagePath(path: string): string {
  return join(dirname(createRequire(import.meta.url).resolve('perfrec/package.json')), path)
}
