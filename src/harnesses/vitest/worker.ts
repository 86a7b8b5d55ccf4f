// Sets a process up as Vitest sets up a worker, with nobody to report to.
import { createRequire, syncBuiltinESMExports } from 'node:module'
import { resolve } from 'node:path'
import type { Modules } from './modules.js'
import { importEntry } from './package.js'
import type { FileTarget, WorkerContext } from './wire.js'

export interface TestEnvironment {
  name: string
  /** Vitest 2 and 3. */
  transformMode?: string
  viteEnvironment?: string
  setup(global: object, options: object): Promise<unknown> | unknown
}

/** A stored result that a benchmark is compared with is not read, and none is written. */
const ANSWERS: Record<string, unknown> = {
  readBenchmarkResult: { latency: { mean: 1 }, throughput: { mean: 1000 }, period: 1, totalTime: 1 },
}

/** It has to be there before Vitest is imported. */
export function createWorkerState(
  { file }: FileTarget,
  { config, provided, environment }: WorkerContext,
): Record<string, unknown> {
  const state = {
    ctx: { config, projectName: config.name, pool: 'forks', files: [], workerId: 1, environment },
    config,
    filepath: file,
    environment: { name: environment.name },
    providedContext: provided,
    durations: {},
    moduleCache: new Map(),
    moduleExecutionInfo: new Map(),
    rpc: new Proxy(
      {},
      { get: (_, name: string) => (name === 'then' ? undefined : async () => ANSWERS[name]) },
    ),
    onCancel(): void {},
    onCleanup(): void {},
  }
  const require = createRequire(file)
  const [util, timers, timersPromises] = ['util', 'timers', 'timers/promises'].map((name) =>
    require(`node:${name}`),
  )
  Object.assign(globalThis, {
    __vitest_worker__: state,
    __vitest_required__: { util, timers, timersPromises, syncBuiltinESMExports },
    // Vitest 2 takes it as it is imported.
    __vitest_mocker__: {},
  })
  Object.assign(process.env, { VITEST_WORKER_ID: '1', VITEST_POOL_ID: '1' })
  return state
}

/** What `vi.mock` and its kin call. */
export function connectMocker(modules: Modules): void {
  const queueMock = (path: string, importer: string, factory: unknown): void => {
    if (typeof factory !== 'function')
      throw new Error(`vi.mock("${path}") needs a factory under perfrec run, which makes no mocks by itself`)
    modules.mock(path, importer, factory as () => never)
  }
  Object.assign((globalThis as unknown as { __vitest_mocker__: object }).__vitest_mocker__, {
    queueMock,
    queueUnmock: (path: string, importer: string) => modules.mock(path, importer),
    importActual: (path: string, importer: string) => modules.import(path, importer),
    getMockContext: () => ({ callstack: null }),
    wrapDynamicImport: (load: () => unknown) => load(),
  })
}

export async function setUpEnvironment(
  { vitest, config, environment: { name, options } }: WorkerContext,
  modules: Modules,
): Promise<TestEnvironment> {
  const { builtinEnvironments } = await importEntry<{ builtinEnvironments: Record<string, TestEnvironment> }>(
    vitest,
    './runtime',
    './environments',
  )
  const specifier = /^[./]/.test(name) ? resolve(config.root, name) : `vitest-environment-${name}`
  const environment =
    builtinEnvironments[name] ??
    ((await modules.import(specifier, resolve(config.root, 'index.js'))).default as TestEnvironment)
  const { viteEnvironment, transformMode } = environment
  modules.consumer =
    viteEnvironment ?? (transformMode ? (transformMode === 'web' ? 'client' : 'ssr') : environment.name)
  process.env.SSR = modules.consumer === 'client' ? '' : '1'
  await environment.setup(globalThis, options)
  return environment
}

/** Vite's own entries of `import.meta.env`, which a build would replace. They are kept apart, since `process.env` is slow to read. */
const FLAGS = ['DEV', 'PROD', 'SSR']

/** Makes `import.meta.env` a view of `process.env`, and gives the object through which Vitest changes both. */
export function linkEnv(env: Record<string, unknown>, configured: object | undefined): object {
  const variables = process.env
  for (const name of Object.keys({ ...variables, ...configured }).filter((each) => !FLAGS.includes(each))) {
    const set = (value: string): void => void Reflect.set(variables, name, value)
    Object.defineProperty(env, name, {
      enumerable: true,
      configurable: true,
      get: () => variables[name],
      set,
    })
  }
  Object.assign(env, Object.fromEntries(FLAGS.map((name) => [name, false])))
  Object.setPrototypeOf(env, variables)
  const linked = new Proxy(env, {
    set(_, name: string, value): boolean {
      if (FLAGS.includes(name)) env[name] = Boolean(value)
      return Reflect.set(variables, name, FLAGS.includes(name) ? (value ? '1' : '') : value)
    },
  })
  return Object.assign(linked, configured, { SSR: variables.SSR })
}
