import { Module } from 'node:module'
import { pathToFileURL } from 'node:url'
import type { Bench } from 'tinybench'
import type { Host } from '../host.js'
import { Benches } from './benches.js'
import { TAKEOVER, type WithTakeover } from './takeover-key.js'

export default async function takeOver(host: Host, copies: string[]): Promise<void> {
  const benches = new Benches(host)
  const take = ({ prototype }: { prototype: object }): void => benches.take(prototype as Bench)
  ;(globalThis as WithTakeover)[TAKEOVER] = take
  // Under tsx, `require` compiles a copy of its own.
  const { require } = Module.prototype
  Module.prototype.require = function (id: string) {
    const exports = require.call(this, id)
    if (id === 'tinybench') take(exports.Bench)
    return exports
  }
  for (const file of copies) {
    const module = await import(pathToFileURL(file).href)
    take(module.Bench ?? module.default.Bench)
  }
}
