import { Module } from 'node:module'
import { pathToFileURL } from 'node:url'

/** Passes `take` the exports of each copy of a package that the script can get. It may see one several times. */
export async function loadCopies<Exports>(
  name: string,
  copies: string[],
  take: (exports: Exports) => void,
): Promise<void> {
  // Under tsx, `require` compiles a copy of its own.
  const { require } = Module.prototype
  Module.prototype.require = function (id: string) {
    const exports = require.call(this, id)
    if (id === name) take(exports)
    return exports
  }
  for (const file of copies) {
    const module = await import(pathToFileURL(file).href)
    // Node cannot always tell the names that a CommonJS file exports.
    take({ ...module.default, ...module })
  }
}
