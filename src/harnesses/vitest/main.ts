// The program that runs one benchmark file. Vitest's own code collects the suites and runs their hooks.

import { currentHost } from '../host.js'
import { declareData } from '../task-data.js'
import { fixtureRunner } from './fixture.js'
import { Modules } from './modules.js'
import { importEntry, majorOf } from './package.js'
import type { Runner, Session, Task } from './session.js'
import { suiteRunner } from './suites.js'
import { ask, type FileTarget, SETTINGS } from './wire.js'
import { connectMocker, createWorkerState, linkEnv, setUpEnvironment } from './worker.js'

interface Internals {
  setupCommonEnv(config: object): Promise<void>
  startTests(files: unknown[], runner: Runner): Promise<Task[]>
}

const target: FileTarget = JSON.parse(process.env[SETTINGS] as string)
const context = await ask(target.socket, 'context', target)
const { config } = context
declareData([context.provided, context.environment, Reflect.get(config, 'defines')])
const major = majorOf(context.vitest)
// Both sides have to come to their benchmarks in one order, and one at a time.
Object.assign(config, {
  maxConcurrency: 1,
  sequence: { ...config.sequence, shuffle: false, concurrent: false },
})
const state = createWorkerState(target, context)
const vitest = await importEntry<Session['vitest']>(context.vitest, '.')
const internals = await importEntry<Internals>(context.vitest, './internal/browser', './browser')
const modules = new Modules(target, context, vitest)
connectMocker(modules)
state.environment = await setUpEnvironment(context, modules)
state.metaEnv = linkEnv(modules.env, config.env)
await internals.setupCommonEnv(config)
Object.assign(vitest.chai.config, config.chaiConfig)

const session: Session = { host: currentHost(), context, vitest, modules, offered: new Set() }
const runner = await (major >= 5 ? fixtureRunner : suiteRunner)(session)
const path = target.file.replaceAll('\\', '/')
const [file] = await internals.startTests([major >= 3 ? { filepath: path } : path], runner)

/** Prints the errors, and returns whether the file failed. A test may fail only for its placeholder results. */
function report(task: Task): boolean {
  const errors = task.result?.errors ?? []
  for (const { name = 'Error', message, stack } of errors)
    process.stderr.write(
      `${stack?.includes(String(message)) ? stack : `${name}: ${message}\n${stack ?? ''}`}\n`,
    )
  const inner = (task.tasks ?? []).map(report)
  return (errors.length > 0 && !session.offered.has(task)) || inner.includes(true)
}

// Vitest ends its workers too, whatever they have left open.
process.exit(report(file) ? 1 : 0)
