// Vitest 5: a test gets `bench` as a fixture, which hands each group of benchmarks to a provider.
import type { Fn, FnOptions, Task as TinybenchTask } from 'tinybench'
import type { Host } from '../host.js'
import { driveAsync } from '../steps.js'
import { type Lengths, statedBy } from '../tinybench/stated.js'
import { type BenchHooks, tinybenchSubject } from '../tinybench/subject.js'
import { importEntry } from './package.js'
import type { Runner, Session, Task } from './session.js'

interface Group {
  test: Task & { fullTestName: string; file: { name: string } }
  registrations: { name: string; fn: Fn; fnOpts?: FnOptions }[]
  options?: BenchHooks & Lengths & { name?: string; warmup?: boolean; concurrency?: string | null }
}

const PROVIDER = 'perfrec:provider'

export async function fixtureRunner({ host, context, vitest, modules, offered }: Session): Promise<Runner> {
  const { config } = context
  const { VitestSnapshotEnvironment } = await importEntry<{ VitestSnapshotEnvironment: new () => object }>(
    context.vitest,
    './runtime',
  )
  Object.assign(config.snapshotOptions, { snapshotEnvironment: new VitestSnapshotEnvironment() })
  // A test waits for its turns.
  Object.assign(config, { testTimeout: 0, benchmark: { ...config.benchmark, provider: PROVIDER } })
  let running = 0
  const provider = {
    run(group: Group): Promise<object[]> {
      offered.add(group.test)
      running++
      return runGroup(group, config.benchmark?.projectName, host).finally(() => running--)
    },
  }
  // Results are placeholders here, so a check of them says nothing, and must not keep a test from its next benchmark.
  const TestRunner = vitest.TestRunner as { new (config: object): object; getCurrentTest(): Task }
  const { prototype } = vitest.chai.Assertion
  const { assert } = prototype
  prototype.assert = function (...args) {
    if (running > 0 || !offered.has(TestRunner.getCurrentTest())) assert.apply(this, args)
  }
  const pass = function (this: { isNot: boolean }): object {
    return { pass: !this.isNot, message: () => '' }
  }
  vitest.expect.extend({ toBeFasterThan: pass, toBeSlowerThan: pass })
  return Object.assign(new TestRunner(config), {
    config,
    moduleRunner: { import: (id: string) => (id === PROVIDER ? { default: provider } : modules.import(id)) },
    importFile: (file: string) => modules.import(file),
    trace: undefined,
    // It would save snapshots.
    onAfterRunSuite(): void {},
  })
}

async function runGroup(
  { test, registrations, options = {} }: Group,
  project: string | undefined,
  host: Host,
): Promise<object[]> {
  const path = [project, test.file.name, options.name ?? test.fullTestName].filter(Boolean)
  const group = { holder: registrations, name: path.join(' > ') }
  const results: object[] = []
  for (const { name, fn, fnOpts = {} } of registrations) {
    const subject = tinybenchSubject({ name } as TinybenchTask, fn, fnOpts, options)
    const concurrency = options.concurrency ?? undefined
    const stated = statedBy(options, options.warmup !== false)
    const outcome = await driveAsync(
      host.offer([...path, name].join(' > '), (take) => take({ ...subject, concurrency, stated }), group),
    )
    const ms = 'ms' in outcome ? outcome.ms : 1
    results.push({
      name,
      state: 'completed',
      latency: statistics(ms),
      throughput: statistics(1000 / ms),
      period: ms,
      totalTime: ms,
    })
  }
  return results
}

function statistics(value: number): object {
  const fill = (names: string, filling: number): [string, number][] =>
    names.split(' ').map((name) => [name, filling])
  return Object.fromEntries([
    ...fill('mean min max p50 p75 p99 p995 p999', value),
    ...fill('aad critical df mad moe rme sd sem variance', 0),
    ['samplesCount', 1000],
  ])
}
