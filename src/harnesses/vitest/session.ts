import type { Host } from '../host.js'
import type { Modules } from './modules.js'
import type { WorkerContext } from './wire.js'

/** A file, a suite, a test or a benchmark, as Vitest collects them. */
export interface Task {
  name: string
  mode: string
  meta: { benchmark?: boolean }
  tasks?: Task[]
  result?: { errors?: { name?: string; message?: string; stack?: string }[] }
}

/** What Vitest's `startTests` runs a file with. */
export interface Runner {
  config: object
  importFile(file: string): unknown
  runSuite?(file: Task): Promise<void>
}

/** What one process has for running its file. */
export interface Session {
  host: Host
  context: WorkerContext
  /** What `import 'vitest'` gives. */
  vitest: {
    TestRunner?: unknown
    expect: { extend(matchers: object): void }
    chai: { config: object; Assertion: { prototype: { assert(...args: unknown[]): void } } }
  }
  modules: Modules
  /** The tests that came to a benchmark. */
  offered: Set<Task>
}
