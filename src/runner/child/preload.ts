// Loaded with --import ahead of a user's script, which so stays the main module.
import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { createRequire, Module } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Bench } from 'tinybench'
import { ASSIGNMENT, type Assignment } from '../protocol.js'
import { TAKEOVER, type WithTakeover } from '../takeover-key.js'
import { Takeover } from './takeover.js'

/** The files that `import` and `require` would load for tinybench from this script. */
function tinybenchFiles(script: string): string[] {
  const folders = createRequire(realpathSync(script)).resolve.paths('tinybench') ?? []
  const root = folders
    .map((folder) => join(folder, 'tinybench'))
    .find((path) => existsSync(join(path, 'package.json')))
  if (root === undefined) return []
  const targets = (entry: unknown): string[] =>
    typeof entry === 'string' ? [entry] : Object.values(entry ?? {}).flatMap(targets)
  const { exports, main } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
  return [...new Set(targets(exports ?? main))]
    .filter((file) => /\.[cm]?js$/.test(file))
    .map((file) => join(root, file))
}

const text = process.env[ASSIGNMENT]
// The script's own threads and processes inherit --import, and must be left alone.
delete process.env[ASSIGNMENT]
if (text !== undefined) {
  const assignment = JSON.parse(text) as Assignment
  Object.assign(globalThis, {
    [Symbol('ballast')]: Array.from({ length: assignment.ballast ?? 0 }, (_, i) => ({ i })),
  })
  const takeover = new Takeover(assignment)
  const take = ({ prototype }: { prototype: object }): void => takeover.take(prototype as Bench)
  ;(globalThis as WithTakeover)[TAKEOVER] = take
  // Under tsx, `require` compiles a copy of its own.
  const { require } = Module.prototype
  Module.prototype.require = function (id: string) {
    const exports = require.call(this, id)
    if (id === 'tinybench') take(exports.Bench)
    return exports
  }
  for (const file of tinybenchFiles(assignment.script)) {
    const module = await import(pathToFileURL(file).href)
    take(module.Bench ?? module.default.Bench)
  }
}
