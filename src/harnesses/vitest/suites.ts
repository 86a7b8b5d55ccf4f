// Vitest 2 to 4: `bench` adds a task to a suite, and only a file's own `beforeAll` and `afterAll` run.

import type { Fn, Task as TinybenchTask } from 'tinybench'
import type { Host } from '../host.js'
import { driveAsync } from '../steps.js'
import { type BenchHooks, tinybenchSubject } from '../tinybench/subject.js'
import { fileName, suiteBenchmarks } from './benchmarks.js'
import { importEntry } from './package.js'
import type { Runner, Session, Task } from './session.js'

interface Accessors {
  getBenchFn(task: Task): Fn
  getBenchOptions(task: Task): BenchHooks | undefined
}

export async function suiteRunner({ host, context, vitest, modules }: Session): Promise<Runner> {
  const own = vitest.TestRunner as Partial<Accessors> | undefined
  const accessors = own?.getBenchFn
    ? (own as Accessors)
    : await importEntry<Accessors>(context.vitest, './suite')
  const { config } = context
  return {
    config,
    importFile: (file) => modules.import(file),
    runSuite: (file: Task) => runSuite(file, fileName(config.name, file.name), host, accessors),
  }
}

async function runSuite(file: Task, path: string, host: Host, accessors: Accessors): Promise<void> {
  for (const [fullName, bench] of suiteBenchmarks(file, path)) {
    const [fn, options = {}] = [accessors.getBenchFn(bench), accessors.getBenchOptions(bench)]
    // A `setup` may give the task hooks of its own, through `opts`.
    const task = { name: bench.name, fn, opts: {} as Record<string, Fn | undefined>, bench: options }
    const hook = (name: string) => (): unknown => task.opts[name]?.call(task)
    const subject = tinybenchSubject(
      task as unknown as TinybenchTask,
      fn,
      { beforeAll: hook('beforeAll'), afterAll: hook('afterAll') } as object,
      options,
    )
    // Those are known only once `setup` has run.
    for (const name of ['beforeEach', 'afterEach'])
      Object.defineProperty(subject, name, { get: () => task.opts[name] && hook(name) })
    await driveAsync(host.offer(fullName, (take) => take(subject)))
  }
}
