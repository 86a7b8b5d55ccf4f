// mitata's exports cannot be replaced once they are loaded, so a module hook wraps two of its files.
import modules, { Module } from 'node:module'
import { pathToFileURL } from 'node:url'
import { packagePath } from '../../runtime/package-path.js'
import type { Host } from '../host.js'
import { initialize, load, TRIALS } from './hooks.js'
import { Trials } from './trials.js'

export default async function takeOver(host: Host, copies: string[]): Promise<void> {
  const urls = copies.map((file) => pathToFileURL(file).href)
  Object.assign(globalThis, { [Symbol.for(TRIALS)]: new Trials(host) })
  const { registerHooks } = modules as { registerHooks?(hooks: object): void }
  initialize(urls)
  if (registerHooks !== undefined) registerHooks({ load })
  else modules.register(pathToFileURL(packagePath('dist/src/harnesses/mitata/hooks.js')), { data: urls })
  const loaded = await Promise.all(urls.map((url) => import(url)))
  // The older kind of hook does not reach `require`, and under tsx that compiles a copy of its own.
  const { require } = Module.prototype
  Module.prototype.require = function (id: string) {
    const file = id.includes('mitata') ? modules.createRequire(this.filename).resolve(id) : undefined
    return loaded[copies.indexOf(file as string)] ?? require.call(this, id)
  }
}
