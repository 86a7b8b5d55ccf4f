// The many ways in which scripts are written and started.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { ROOT, writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

const means = (result) =>
  Object.fromEntries(Object.entries(field(result, 'latency')).map(([name, { mean }]) => [name, mean / 1e6]))

test.each(['2.0', '2.9', '3', '4', '5', '6.0'])(
  'tinybench %s: benches, and tasks that are run one by one',
  (version) => {
    const after = `const other = new Bench().add('direct', async () => ({ overriddenDuration: 3 }))
    for (const task of other.tasks) { await task.warmup(); await task.run() }
    if (!other.tasks[0].result) throw new Error('no result')`
    const { run } = project({ 'b.js': script({ x: 2 }, { after }) }, `tinybench-${version}`)
    expect(means(run(['b.js', '--processes', '1']))).toEqual({ x: 2, direct: 3 })
  },
)

test('the drop-in Bench says which tinybench it needs in order to record', () => {
  const { cwd, run } = project(
    {
      'b.js': script({ x: 2 })
        .replace("'tinybench'", "'perfrec/tinybench'")
        .replace('Bench()', 'Bench({ out: "own" })'),
    },
    'tinybench-6.0',
  )
  const installed = join(cwd, 'node_modules/perfrec')
  rmSync(installed)
  mkdirSync(installed)
  for (const name of ['package.json', 'dist'])
    cpSync(join(ROOT, name), join(installed, name), { recursive: true })
  expect(spawnSync(process.execPath, ['b.js'], { cwd, encoding: 'utf8' }).stderr).toContain(
    'needs tinybench 6.2 or later',
  )
  expect(means(run(['b.js', '--processes', '1']))).toEqual({ x: 2 })
})

test('tasks in worker threads are named across the threads, and measured in lockstep', () => {
  const outer = `import { once } from 'node:events'; import { Worker } from 'node:worker_threads'
    await once(new Worker('./inner.js', { workerData: 1, execArgv: process.execArgv }), 'exit')
    await once(new Worker('./inner.js', { workerData: 2, execArgv: [], env: {} }), 'exit')`
  const before = 'import { workerData } from "node:worker_threads"; import ms from "./lib.js"'
  const { against, commit, cwd } = project({
    'b.js': outer,
    'inner.js': script({ x: 'ms ** workerData' }, { before }),
    'lib.js': 'export default 1',
  })
  commit()
  writeFiles(cwd, { 'lib.js': 'export default 3' })
  const result = against(['b.js'])
  expect(field(result, 'ratio')).toEqual({ x: expect.closeTo(3), 'x #2': expect.closeTo(9) })
  expect(result.stderr).not.toContain('other threads')
})

test("a helper's own copy of tinybench is found", () => {
  const { run, cwd } = project({ 'b.js': 'import "./inner/b.js"', 'inner/b.js': script({ x: 2 }) })
  cpSync(join(ROOT, 'node_modules/tinybench-5'), join(cwd, 'inner/node_modules/tinybench'), {
    recursive: true,
  })
  expect(means(run(['b.js', '--processes', '1']))).toEqual({ x: 2 })
})

test("Node's flags and the script's arguments come from the command or the config file, and gc() is there", () => {
  const ms = '(gc(), Number(process.argv[3] ?? 1) * (globalThis.factor ?? 1))'
  const { spawn } = project({
    'b.js': script({ x: ms }),
    'first.js': 'globalThis.factor = 10',
    'c.json': JSON.stringify({ files: ['b.js'], args: ['--size', 7], nodeOption: ['--import=./first.js'] }),
  })
  const mean = (...args) => means(spawn(['--processes', '1', '--overwrite', ...args])).x
  expect(mean('b.js', '--node-option', '--no-warnings --import ./first.js', '--', '--size', '5')).toBe(50)
  expect([mean('-c', 'c.json'), mean('-c', 'c.json', '--', 'first.js', '2'), mean('--', 'b.js')]).toEqual([
    70, 20, 1,
  ])
  expect(spawn(['b.js', '--node-option', 'oops']).stderr).toContain('Give a flag of Node')
})

test("a sub-package's tsconfig is found from the root, and JavaScript may import TypeScript", () => {
  const { run } = project({
    'tsconfig.json': '{}',
    'packages/a/tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
    'packages/a/src/ms.ts': 'export default 2 as number',
    'packages/a/b.ts': script({ x: 'ms' }, { before: 'import ms from "@/ms"' }),
    'c.js': script({ y: 'ms' }, { before: 'import ms from "./packages/a/src/ms.ts"' }),
  })
  expect(means(run(['packages/a/b.ts', 'c.js', '--processes', '1']))).toEqual({ x: 2, y: 2 })
})
