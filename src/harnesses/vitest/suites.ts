// Vitest 2 to 4: `bench` adds a task to a suite, and only a file's own `beforeAll` and `afterAll` run.

import type { Fn, Task as TinybenchTask } from 'tinybench'
import type { Host } from '../host.js'
import { driveAsync } from '../steps.js'
import { type Lengths, statedBy } from '../tinybench/stated.js'
import { type BenchHooks, tinybenchSubject } from '../tinybench/subject.js'
import { fileName, suiteBenchmarks } from './benchmarks.js'
import { importEntry } from './package.js'
import type { Runner, Session, Task } from './session.js'

interface Accessors {
  getBenchFn(task: Task): Fn
  getBenchOptions(task: Task): (BenchHooks & Lengths & Partial<Record<Hook, unknown>>) | undefined
  getHooks(suite: Task): Partial<Record<Hook, unknown[]>> | undefined
}

const EACH_HOOKS = ['beforeEach', 'afterEach'] as const
const HOOKS = ['beforeAll', 'afterAll', ...EACH_HOOKS] as const
type Hook = (typeof HOOKS)[number]

export async function suiteRunner({ host, context, vitest, modules }: Session): Promise<Runner> {
  const own = vitest.TestRunner as (Accessors & { getSuiteHooks: Accessors['getHooks'] }) | undefined
  const accessors = own?.getBenchFn
    ? { getBenchFn: own.getBenchFn, getBenchOptions: own.getBenchOptions, getHooks: own.getSuiteHooks }
    : await importEntry<Accessors>(context.vitest, './suite')
  const { config } = context
  return {
    config,
    importFile: (file) => modules.import(file),
    runSuite: (file: Task) => runSuite(file, fileName(config.name, file.name), host, accessors),
  }
}

async function runSuite(file: Task, path: string, host: Host, accessors: Accessors): Promise<void> {
  const lacking = new Set(underIdleHooks(file, accessors, EACH_HOOKS))
  for (const [fullName, bench, group] of suiteBenchmarks(file, path)) {
    const [fn, options = {}] = [accessors.getBenchFn(bench), accessors.getBenchOptions(bench)]
    if (lacking.has(bench) || HOOKS.some((name) => options[name])) host.skip(fullName, 'hook-not-run')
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
    for (const name of EACH_HOOKS)
      Object.defineProperty(subject, name, { get: () => task.opts[name] && hook(name) })
    subject.stated = statedBy(options, true)
    await driveAsync(host.offer(fullName, (take) => take(subject), group))
  }
}

/** The tasks in a suite that has one of the `idle` hooks, which Vitest never runs for a benchmark. */
function underIdleHooks(suite: Task, accessors: Accessors, idle: readonly Hook[]): Task[] {
  const all = (task: Task): Task[] => task.tasks?.flatMap(all) ?? [task]
  if (suite.tasks === undefined) return []
  const hooks = accessors.getHooks(suite)
  return idle.some((name) => hooks?.[name]?.length)
    ? all(suite)
    : suite.tasks.flatMap((task) => underIdleHooks(task, accessors, HOOKS))
}
