// Finds the copies of tinybench that a script uses.
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { createRequire, Module } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { send } from '../../runner/child/channel.js'
import type { Assignment } from '../../runner/protocol.js'
import { TINYBENCH_LOADED } from '../../runner/trace-format.js'

/** Gives `take` the Bench of each copy before the script gets it, and reports a copy that comes unforeseen. */
export async function takeCopies(
  { script, tinybench }: Assignment,
  take: (benchClass: { prototype: object }) => void,
): Promise<void> {
  // Under tsx, `require` compiles a copy of its own.
  const { require } = Module.prototype
  Module.prototype.require = function (id: string) {
    const exports = require.call(this, id)
    if (id === 'tinybench') take(exports.Bench)
    return exports
  }
  const files = new Set([...nearestCopy(script), ...tinybench])
  for (const file of files) {
    const module = await import(pathToFileURL(file).href)
    take(module.Bench ?? module.default.Bench)
  }
  process.on(TINYBENCH_LOADED, (file: string) => files.has(file) || send({ type: 'tinybench', file }))
}

/** The files that `import` and `require` would load for tinybench from this script. */
function nearestCopy(script: string): string[] {
  const folders = createRequire(realpathSync(script)).resolve.paths('tinybench') ?? []
  const root = folders
    .map((folder) => join(folder, 'tinybench'))
    .find((path) => existsSync(join(path, 'package.json')))
  if (root === undefined) return []
  const targets = (entry: unknown): string[] =>
    typeof entry === 'string' ? [entry] : Object.values(entry ?? {}).flatMap(targets)
  const { exports, main } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  return targets(exports ?? main)
    .filter((file) => /\.[cm]?js$/.test(file))
    .map((file) => join(realpathSync(root), file))
}
