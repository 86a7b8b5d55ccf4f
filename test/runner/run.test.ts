import { spawn as startProcess } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { loadRun } from '../../src/recordings/load.js'
import { CLEAN_ENV, CLI, perfrec, writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

describe('alone', () => {
  test('runs TypeScript, CommonJS and drop-in scripts in fresh processes, and keeps their output off stdout', () => {
    const { spawn } = project({
      'bench/a.ts': script(
        { typed: 'ms' },
        { before: 'const ms: number = 2; console.log("noise")', after: 'console.table(bench.table())' },
      ),
      'bench/b.cjs': `const { Bench } = require('tinybench'); let x = 0
        if (require.main === module) new Bench({ name: 'old' }).add('tiny', () => x++).runSync()[0].result.latency.mean`,
      'bench/c.js': `import { Bench } from 'perfrec/tinybench'
        await new Bench({ out: 'unused' }).add('waits', () => new Promise((done) => setTimeout(done, 5))).run()`,
    })
    const result = spawn(['bench/*', '--processes', '2', '--warmup', '20ms'])
    expect([result.status, field(result, 'processes')]).toEqual([0, { typed: 2, 'old > tiny': 2, waits: 2 }])
    expect(field(result, 'latency').typed.mean).toBe(2e6)
    expect(field(result, 'latency').waits.mean).toBeGreaterThan(3e6)
    expect(result.stderr).toMatch(/about .*s left/)
  })

  test('measures TypeScript that is CommonJS, after its listeners, and a bench that is run again', () => {
    const { run } = project({
      'package.json': '{}',
      'b.ts': `import { Bench } from 'tinybench'
        let ms: number = 0
        const bench = new Bench().add('x', () => ({ overriddenDuration: ms }))
        bench.addEventListener('start', () => ms++)
        for (const _ of [1, 2]) { bench.reset(); bench.runSync() }`,
    })
    expect(field(run(['b.ts', '--processes', '1']), 'latency')).toMatchObject({
      x: { mean: 1e6 },
      'x #2': { mean: 2e6 },
    })
  })

  test("calls the hooks in tinybench's order, and no other task", () => {
    const { run, cwd } = project({
      'b.js': `import { Bench } from 'tinybench'; import { appendFileSync } from 'node:fs'
        const seen = new Set(); let mode
        const log = (name) => function (...args) { mode = args.at(-1) ?? mode; seen.add(name + ':' + mode) }
        const hooks = Object.fromEntries(['beforeAll', 'beforeEach', 'afterEach', 'afterAll'].map((name) => [name, log(name)]))
        await new Bench({ setup: log('setup'), teardown: log('teardown') }).add('x', log('x'), hooks).add('y', log('y')).run()
        appendFileSync('log', [...seen].join(' '))`,
    })
    expect(run(['b.js', '--processes', '1', '--filter', '^x$']).status).toBe(0)
    const order = (mode) =>
      ['setup', 'beforeAll', 'beforeEach', 'x', 'afterEach', 'afterAll', 'teardown'].map(
        (name) => `${name}:${mode}`,
      )
    expect(readFileSync(join(cwd, 'log'), 'utf8')).toBe([...order('warmup'), ...order('run')].join(' '))
  })

  test('reports by name what throws, exits or hangs, and goes on', () => {
    const { spawn } = project({
      'throws.js': 'console.log("last words"); throw new Error("no config")',
      'hangs.js': 'setInterval(() => {}, 1000)',
      'tasks.js': script({ good: 1, bad: 'nope()', quits: 'process.exit(0)' }),
      'checks.js': script(
        { checked: 'ran = 1' },
        { before: 'let ran', after: 'if (!ran) throw new Error("never ran")' },
      ),
    })
    const result = spawn(['*.js', '--processes', '1', '--timeout', '3s'])
    expect([result.status, field(result, 'failure')]).toEqual([
      1,
      {
        'throws.js': 'exited with code 1: Error: no config',
        'hangs.js': expect.stringMatching(/^hung/),
        bad: 'threw: nope is not defined',
        quits: 'exited before the task was measured',
        good: null,
        checked: null,
      },
    ])
    expect(result.stderr).toContain('  | last words')
  })

  test("says that a bench's concurrency is ignored, and measures an empty task beside a fast one", async () => {
    const { run, cwd } = project({
      'b.js': `import { Bench } from 'tinybench'
        await new Bench({ concurrency: 'task' }).add('overlaps', async () => ({ overriddenDuration: 1 })).run()
        await new Bench({ concurrency: 'bench' }).add('lone', () => {}).run()`,
    })
    const { stderr } = run(['b.js', '--processes', '1', '--warmup', '50ms'])
    expect(stderr.match(/\w+: its bench's concurrency "\w+"/g)).toEqual([
      `overlaps: its bench's concurrency "task"`,
    ])
    const { benchmarks } = await loadRun([join(cwd, 'out')], {})
    expect(
      Object.fromEntries(benchmarks.map(({ name, replicates }) => [name, replicates[0].conditions.empty])),
    ).toEqual({
      overlaps: undefined,
      lone: expect.any(Number),
    })
  })

  test('gives a script with recorders a folder for each process', () => {
    const { run } = project({
      'own.js': `import { createFileWriter, createRawRecorder } from 'perfrec'
        const recorder = createRawRecorder(createFileWriter(process.env.PERFREC_OUT + '/load.ftdc'))
        recorder.endIteration(1); recorder.endTest()`,
    })
    expect(field(run(['own.js']), 'processes')).toEqual({ load: 3 })
  })

  test('shards split the benchmarks and merge, and an earlier run is touched only when asked', () => {
    const { run } = project({ 'a.js': script({ x: 1, z: 1 }), 'b.js': script({ x: 1 }) })
    const shard = (...more) => run(['a.js', 'b.js', '--processes', '1', '--shard', ...more])
    expect(field(shard('1/2'), 'processes')).toEqual({ 'a.js > x': 1, z: 1 })
    expect(shard('2/2')).toMatchObject({ status: 2, stderr: expect.stringContaining('holds an earlier run') })
    expect(Object.keys(field(shard('2/2', '--append'), 'name'))).toHaveLength(3)
    expect(field(shard('2/2', '--overwrite'), 'processes')).toEqual({ 'b.js > x': 1 })
    expect(shard('4/4', '--overwrite').json().benchmarks).toEqual([])
  })

  test.each([
    [['nope.js'], 'nope.js: no such script'],
    [[], 'name a script'],
    [['idle.js'], 'runs no task'],
    [['a.js', '--filter', 'zz'], 'no benchmark matches "zz"'],
    [['a.js', '--shard', '3/2'], 'such as 2/4'],
    [['a.js', '--against', 'nowhere'], 'neither a git ref here nor a folder'],
    [['a.js', '--config', 'typo.json'], '"treshold" is no setting'],
    [['a.js', '--config', 'value.json'], '"timeout" cannot be "soon"'],
  ])('%j is wrong use', (args, message) => {
    const { spawn } = project({
      'a.js': script({ x: 1 }),
      'idle.js': '',
      'typo.json': '{"treshold":1}',
      'value.json': '{"timeout":"soon"}',
    })
    expect(spawn(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) })
  })
})

describe('against a baseline', () => {
  test('judges uncommitted work against a ref, leaves the repository alone, and stores what gives the same verdicts', () => {
    const { spawn, cwd, git, commit, scratch } = project({ 'b.js': script({ slow: 1, same: 1, gone: 1 }) })
    commit()
    writeFiles(cwd, { 'b.js': script({ slow: 1.1, same: 1, fresh: 1 }), 'staged.txt': '' })
    git('add', 'staged.txt')
    const state = () => [
      git('status', '--porcelain'),
      git('worktree', 'list'),
      readdirSync(join(cwd, '.git')).sort(),
    ]
    const before = state()
    const summary = join(cwd, 'node_modules/summary.md')
    const result = spawn(['b.js', '--against', 'main'], { GITHUB_STEP_SUMMARY: summary })
    expect([result.status, field(result, 'verdict')]).toEqual([
      1,
      { slow: 'slower', same: 'unchanged', fresh: 'added', gone: 'removed' },
    ])
    expect(result.json().benchmarks[0]).toMatchObject({ method: 'lockstep', ratio: expect.closeTo(1.1, 5) })
    expect(perfrec(['compare', 'out/base', 'out/head', '--format', 'json'], { cwd }).json()).toEqual(
      result.json(),
    )
    expect([state(), readdirSync(scratch)]).toEqual([before, []])
    expect(readFileSync(summary, 'utf8')).toContain('| slow | **slower** |')
  })

  test("the baseline never loads the head's code: not through a workspace link, a package that imports one, or a copy", () => {
    const own = (ms) => ({
      'packages/lib/index.js': `export default ${ms}`,
      'packages/copied/index.js': `export default ${ms}`,
      'node_modules/copied/index.js': `export default ${ms}`,
    })
    const manifest = '{ "type": "module", "main": "index.js" }'
    const { run, cwd, commit, git } = project({
      ...own(1),
      ...Object.fromEntries(
        ['packages/lib', 'packages/copied', 'node_modules/copied', 'node_modules/@third/party'].map(
          (folder) => [`${folder}/package.json`, manifest],
        ),
      ),
      'package.json': '{ "type": "module", "dependencies": { "copied": "file:packages/copied" } }',
      'node_modules/@third/party/index.js': 'export { default } from "lib"',
      'b.js': script(
        { x: 'a * b * c' },
        { before: 'import a from "lib"; import b from "@third/party"; import c from "copied"' },
      ),
    })
    symlinkSync('../packages/lib', join(cwd, 'node_modules/lib'))
    commit()
    writeFiles(cwd, own(2))
    expect(field(run(['b.js', '--against', 'HEAD']), 'ratio').x).toBeCloseTo(8)
    git('worktree', 'add', '--detach', 'inside')
    expect(run(['b.js', '--against', './inside', '--overwrite']).stderr).toContain(
      'would load "lib" from the tree around it',
    )
  })

  test('a baseline that must be built or installed says so, and --setup does it there alone', () => {
    const { run, cwd, commit } = project({
      'b.js': script({ x: 'ms' }, { before: 'import ms from "./built.js"' }),
      'package-lock.json': '{}',
    })
    commit()
    writeFiles(cwd, { 'built.js': 'export default 1' })
    const against = (...more) => run(['b.js', '--against', 'main', '--overwrite', ...more])
    expect(against()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the baseline does not run'),
    })
    expect(against('--setup', 'echo why; exit 3')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/why\n.*exited with code 3/),
    })
    const built = against(
      '--setup',
      'echo "export default 2" > built.js; echo >> node_modules/tinybench/package.json',
    )
    expect(field(built, 'verdict')).toEqual({ x: 'faster' })
    expect(readFileSync(join(cwd, 'node_modules/tinybench/package.json'), 'utf8')).not.toMatch(/\n\n$/)
    writeFiles(cwd, { 'package-lock.json': '{ "changed": true }' })
    expect(against()).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/package-lock.json is in no format .*package-lock.json differs in main/s),
    })
  })

  test('a folder is a baseline, settings come from the config file, and threads are not pinned', () => {
    const before =
      'import { Worker } from "node:worker_threads"; new Worker("setInterval(() => {}, 1000)", { eval: true }).unref()'
    const config = { files: ['b.js'], against: 'old', threshold: 1, thresholds: { x: '20%' } }
    const { run, cwd } = project({
      'b.js': script({ x: 1.1 }, { before }),
      'old/b.js': script({ x: 1 }),
      'perfrec.config.json': Buffer.from(`\ufeff${JSON.stringify(config)}`, 'utf16le'),
    })
    const result = run([])
    expect([field(result, 'verdict'), result.stderr]).toEqual([
      { x: 'unchanged' },
      expect.stringContaining('x is not pinned'),
    ])
    expect(perfrec(['compare', 'out/base', 'out/head'], { cwd }).status).toBe(0)
    expect(perfrec(['compare', 'out/base', 'out/head', '--threshold', 'x=5'], { cwd }).status).toBe(1)
  })

  test('a tripling is confirmed by two pairs, although the processes differ by 8%', () => {
    const before = 'const luck = 1 + 0.08 * ((process.pid % 3) - 1)'
    const { run } = project({
      'b.js': script({ x: '1500 * luck' }, { before }),
      'old/b.js': script({ x: '500 * luck' }, { before }),
    })
    expect(run(['b.js', '--against', './old', '--jobs', '1']).json().benchmarks).toMatchObject([
      { verdict: 'slower', head: { processes: 2 } },
    ])
  })

  test("async, threaded and WebAssembly tasks work under lockstep's engine flags", () => {
    const bench = `import { Bench } from 'tinybench'; import { once } from 'node:events'
      import { readFile } from 'node:fs/promises'; import { Worker } from 'node:worker_threads'
      const empty = new Uint8Array([0, 97, 115, 109, 1, 0, 0, 0])
      await new Bench()
        .add('file', () => readFile('b.js'))
        .add('thread', () => once(new Worker('', { eval: true }), 'exit'))
        .add('wasm', () => WebAssembly.instantiate(empty))
        .run()`
    const { run } = project({ 'b.js': bench, 'old/b.js': bench })
    const heads = Object.values(field(run(['b.js', '--against', './old', '--processes', '1']), 'head'))
    expect(heads).toMatchObject(Array(3).fill({ processes: 1, failed: false, value: expect.any(Number) }))
  })

  test('Ctrl-C leaves no child and no checkout, and keeps what was recorded', async () => {
    const before =
      'import { appendFileSync } from "node:fs"; appendFileSync(process.env.PIDS, process.pid + " ")'
    const { cwd, commit, args, scratch } = project({
      'b.js': script({ x: 'process.pid % 97 + 1' }, { before }),
    })
    commit()
    const pids = join(cwd, 'pids')
    const child = startProcess(
      process.execPath,
      [CLI, ...args(['b.js', '--against', 'main', '--budget', '50s', '--measure-all'])],
      {
        cwd,
        env: { ...CLEAN_ENV, TMPDIR: scratch, PIDS: pids },
      },
    )
    const started = () => (existsSync(pids) ? readFileSync(pids, 'utf8').trim().split(' ') : [])
    const recorded = () => ['base', 'head'].every((side) => existsSync(join(cwd, 'out', side)))
    await vi.waitUntil(recorded, { timeout: 40_000 })
    const soFar = started().length
    await vi.waitUntil(() => started().length > soFar, { timeout: 10_000 })
    child.kill('SIGINT')
    expect((await once(child, 'close'))[0]).toBe(130)
    for (const pid of started()) expect(() => process.kill(Number(pid), 0)).toThrow(/ESRCH/)
    expect(readdirSync(scratch)).toEqual([])
    expect(perfrec(['summary', 'out/base', 'out/head'], { cwd }).status).toBe(0)
  })
})
