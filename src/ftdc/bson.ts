import { createRequire } from 'node:module'
import { fileURLToPath } from 'node:url'

type Bson = typeof import('bson')

let loaded: Bson | undefined

/** The `bson` package, loaded on first use: it takes longer to load than all of perfrec. */
export function bson(): Bson {
  loaded ??= load()
  return loaded
}

function load(): Bson {
  const require = createRequire(import.meta.url)
  try {
    // Its ES module, so that values that are read are instances of the classes that a program imports.
    return require(fileURLToPath(import.meta.resolve('bson'))) as Bson
  } catch {
    return require('bson') as Bson
  }
}
