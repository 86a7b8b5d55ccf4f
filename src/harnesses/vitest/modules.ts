// Runs the modules that Vite has compiled, in place of Vitest's module runner.
import { createRequire, isBuiltin } from 'node:module'
import { dirname, isAbsolute } from 'node:path'
import { pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'
import { KEEP_MAPS, withSourceMap } from '../source-maps.js'
import {
  allowForSpies,
  createExports,
  defineExport,
  type Exports,
  exportAll,
  exportBinderOf,
  exportValue,
  fixLayout,
  withInterop,
} from './exports.js'
import { entryOf } from './package.js'
import { ask, type Fetched, type FileTarget, moduleKey, type WorkerContext } from './wire.js'

type Compiled = Extract<Fetched, { code: string }>

interface Module {
  id: string
  exports: Exports
  evaluated?: Promise<void>
  /** The modules whose import it is waiting for. */
  awaited: Set<Module>
}

/** Makes a mocked module's exports. */
type Factory = () => Promise<Exports> | Exports

export class Modules {
  /** Vite's environment that modules are compiled for. */
  consumer = 'ssr'
  /** What `import.meta.env` is. */
  readonly env: Record<string, unknown> = {}
  private readonly target: FileTarget
  private readonly context: WorkerContext
  private readonly vitest: object
  private readonly modules: Map<string, Module> = new Map()
  private readonly interops: Map<string, Exports> = new Map()
  private readonly mocks: Map<string, Factory> = new Map()
  private mocking: Promise<unknown> | undefined

  constructor(target: FileTarget, context: WorkerContext, vitest: object) {
    this.target = target
    this.context = context
    this.vitest = vitest
  }

  /** `importer` is a file. Mocks do not apply. */
  async import(specifier: string, importer?: string): Promise<Exports> {
    return this.load(await this.fetch(specifier, importer))
  }

  /** Without a factory, it undoes that. */
  mock(specifier: string, importer: string, factory?: Factory): void {
    let made: ReturnType<Factory> | undefined
    const once = (): ReturnType<Factory> => {
      made ??= (factory as Factory)()
      return made
    }
    this.mocking = Promise.all([this.fetch(specifier, importer), this.mocking]).then(([module]) =>
      factory ? this.mocks.set(idOf(module), once) : this.mocks.delete(idOf(module)),
    )
  }

  private async fetch(specifier: string, importer: string | undefined): Promise<Fetched> {
    if (isBuiltin(specifier)) return { external: specifier.replace(/^(node:)?/, 'node:') }
    // A second copy of Vitest would collect nothing.
    const own = /^vitest(\/|$)/.test(specifier) && entryOf(this.context.vitest, `.${specifier.slice(6)}`)
    if (own) return { external: own }
    const request = { specifier, importer, consumer: this.consumer }
    const key = moduleKey(request)
    const fetched =
      this.context.modules.get(key) ?? (await ask(this.target.socket, 'module', this.target, request))
    this.context.modules.set(key, fetched)
    return fetched
  }

  private async load(fetched: Fetched, importer?: Module, importedNames?: string[]): Promise<Exports> {
    if ('external' in fetched) return this.loadExternal(idOf(fetched), importedNames)
    const module = this.modules.get(fetched.id) ?? {
      id: fetched.id,
      exports: createExports(),
      awaited: new Set(),
    }
    this.modules.set(fetched.id, module)
    if (importer !== undefined && waitsFor(module, importer)) return module.exports
    importer?.awaited.add(module)
    try {
      module.evaluated ??= this.evaluate(fetched, module)
      await module.evaluated
    } finally {
      importer?.awaited.delete(module)
    }
    return module.exports
  }

  private async loadExternal(url: string, importedNames: string[] | undefined): Promise<Exports> {
    const namespace = await import(url)
    if (this.context.config.deps?.interopDefault === false) return namespace
    const exports = this.interops.get(url) ?? withInterop(namespace, url, importedNames)
    if (exports !== namespace) this.interops.set(url, exports)
    return exports
  }

  private async evaluate({ id, file, code, map }: Compiled, module: Module): Promise<void> {
    const { exports } = module
    if (code.includes('spyOn')) allowForSpies()
    const request = async (given: unknown, details?: { importedNames?: string[] }): Promise<Exports> => {
      await this.mocking
      const fetched = await this.fetch(String(given), id)
      return this.mocks.get(idOf(fetched))?.() ?? this.load(fetched, module, details?.importedNames)
    }
    // A virtual module has no place of its own.
    const filename = isAbsolute(file) ? file : this.target.file
    const url = pathToFileURL(filename).href
    const require = createRequire(url)
    const commonJs = { exports: {} }
    const scope = {
      __vite_ssr_exports__: exports,
      __vite_ssr_import__: request,
      __vite_ssr_dynamic_import__: request,
      __vite_ssr_exportAll__: (source: unknown) => exportAll(exports, source),
      __vite_ssr_exportName__: (name: string, get: () => unknown) => defineExport(exports, name, get),
      __vite_ssr_import_meta__: {
        url,
        filename,
        dirname: dirname(filename),
        env: this.env,
        vitest: pathToFileURL(file).href === pathToFileURL(this.target.file).href ? this.vitest : undefined,
        resolve: (name: string, parent: string | URL = url) => import.meta.resolve(name, parent),
      },
      $bind: exportBinderOf(exports),
      __filename: filename,
      __dirname: dirname(filename),
      require,
      module: commonJs,
      exports: commonJs.exports,
    }
    const opening = `'use strict';async (${Object.keys(scope)})=>{{`
    const rest = `${code.replace(/^#!.*/, '')}\n}}`
    const source = map && process.env[KEEP_MAPS] ? withSourceMap(opening, rest, map) : opening + rest
    await runInThisContext(source, { filename: file })(...Object.values(scope))
    if (commonJs.exports !== scope.exports || Object.keys(scope.exports).length > 0)
      exportValue(exports, commonJs.exports)
    fixLayout(exports)
  }
}

function idOf(fetched: Fetched): string {
  if (!('external' in fetched)) return fetched.id
  const path = fetched.external.replace(/^\/@fs\//, '/').replace(/\?v=\w+$/, '')
  return isAbsolute(path) ? pathToFileURL(path).href : path
}

/** Whether awaiting the first from the second would close a circle. */
function waitsFor(first: Module, second: Module): boolean {
  return first === second || [...first.awaited].some((next) => waitsFor(next, second))
}
