// What goes wrong in one benchmark gets its true reason, and costs no other its verdict.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test, vi } from 'vitest'
import { compare } from '../../src/index.js'
import { startOf } from '../../src/runtime/process-status.js'
import { CLEAN_ENV, CLI, writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

function changed(base, head = {}) {
  const made = project(base)
  made.commit()
  writeFiles(made.cwd, head)
  return made
}

test.each([
  ['with a baseline', ['--against', 'main', '--measure-all']],
  ['without one', []],
])('a name that changes between processes is not measured, and no failure: %s', (_, flags) => {
  const { run } = changed({ 'b.js': script({ at: 1, steady: 1 }).replace('"at"', '"at " + process.pid') })
  const result = run(['b.js', '--processes', '1', ...flags])
  expect([result.status, Object.keys(field(result, 'name'))]).toEqual([0, ['steady']])
  expect(result.json().findings).toMatchObject([
    { code: 'unstable-name', benchmark: expect.stringMatching(/^at \d+$/) },
  ])
  expect(result.json().decided).not.toBe(true)
})

test.each([
  ['with a baseline', ['--against', 'main', '--measure-all']],
  ['without one', []],
])('a recording whose name changes is named, and the others keep their processes: %s', (_, flags) => {
  const loop = `import { createFileWriter, createRawRecorder } from 'perfrec'
    for (const name of ['steady', 'at-' + process.pid]) {
      const file = createFileWriter(name + '.ftdc'), recorder = createRawRecorder(file)
      recorder.endIteration(1); recorder.endTest(); file.close()
    }`
  const { benchmarks, findings } = changed({ 'b.js': loop })
    .run(['b.js', '--processes', '2', ...flags])
    .json()
  expect(findings).toMatchObject([{ code: 'unstable-name', benchmark: expect.stringMatching(/^at-\d+$/) }])
  const steady = benchmarks.find(({ name }) => name === 'steady')
  expect((steady.head ?? steady).processes).toBe(2)
})

test('a task that runs out of memory is said to', () => {
  const before =
    'import leaks from "./lib.js"; const kept = []; function leak() { while (leaks) kept.push(new Array(1e5).fill(1.5)) }'
  const { against } = changed(
    { 'b.js': script({ leak: '(leak(), 1)', other: 1 }, { before }), 'lib.js': 'export default false' },
    { 'lib.js': 'export default true' },
  )
  const result = against(['b.js', '--node-option=--max-old-space-size=24'])
  expect(result.json().benchmarks).toMatchObject([
    { name: 'leak', verdict: 'failed', reason: expect.stringContaining('out of memory') },
    { name: 'other', ratio: 1 },
  ])
})

test('2,000 long names fit', () => {
  const text = `import { Bench } from 'tinybench'
    const bench = new Bench()
    for (let i = 0; i < 2000; i++) bench.add('ü'.repeat(75) + i, () => ({ overriddenDuration: 1 }))
    await bench.run()`
  const result = changed({ 'b.js': text }).against(['b.js', '--shard', '1/2000'])
  expect(field(result, 'ratio')).toEqual({ [`${'ü'.repeat(75)}0`]: 1 })
})

test('two scripts that record under one name stay apart', async () => {
  const loop = (ms) => `import { createFileWriter, createRawRecorder } from 'perfrec'
    const file = createFileWriter('result.ftdc'), recorder = createRawRecorder(file)
    recorder.endIteration(${ms}); recorder.endTest(); file.close()`
  const { against, cwd } = changed({ 'a.js': loop(1), 'b.js': loop(5) }, { 'a.js': loop(2) })
  const result = against(['a.js', 'b.js'])
  expect(field(result, 'ratio')).toEqual({ 'a.js > result': expect.closeTo(2), 'b.js > result': 1 })
  expect(await compare(join(cwd, 'out/base'), join(cwd, 'out/head'))).toEqual(result.json())
})

describe('sharding does not change the gate', () => {
  const statuses = (base, head, parts) => {
    const { against } = changed({ 'b.js': script(base) }, { 'b.js': script(head) })
    return parts.map((part) => against(['b.js', '--shard', part]).status)
  }

  test('where the sides have nothing in common, or the base never runs', () => {
    expect(statuses({ old: 1 }, { fresh: 1 }, ['2/2'])).toEqual([2])
    expect(statuses({ a: 'no()', b: 'no()' }, { a: 1, b: 1 }, ['1/2'])).toEqual([2])
  })

  test('where only this shard has nothing to compare', () => {
    expect(statuses({ a: 'no()', c: 1 }, { a: 1, b: 1, c: 1 }, ['1/3', '2/3'])).toEqual([0, 0])
  })

  test('a shard has the intervals that it has in the whole suite', async () => {
    const { run, cwd } = project({})
    const shard = (part) =>
      run([
        '--against',
        '.',
        '--command',
        'true',
        '--command',
        ':',
        '--no-pin',
        '--append',
        '--shard',
        part,
      ]).json()
    const [first] = shard('1/2').benchmarks
    shard('2/2')
    const { benchmarks } = await compare(join(cwd, 'out/base'), join(cwd, 'out/head'))
    expect(benchmarks).toContainEqual(
      expect.objectContaining({ name: first.name, low: first.low, high: first.high }),
    )
  })
})

test.runIf(process.platform === 'linux')(
  "a run that is killed ends its set-up and has kept the user's file, and the next removes its checkout",
  async () => {
    const after = 'process.getBuiltinModule("fs").writeFileSync("RESULTS.md", "figures")'
    const { cwd, args, scratch, run } = changed(
      { 'b.js': script({ x: 1 }, { after }) },
      { 'RESULTS.md': 'notes' },
    )
    const file = join(scratch, 'pid')
    const flags = args([
      'b.js',
      '--against',
      'main',
      '--setup',
      `pwd > ${file}.cwd; echo $$ > ${file}.new; mv ${file}.new ${file}; exec sleep 50`,
    ])
    const child = spawn(process.execPath, [CLI, ...flags], { cwd, env: { ...CLEAN_ENV, TMPDIR: scratch } })
    await vi.waitUntil(() => existsSync(file), { timeout: 40_000 })
    child.kill('SIGKILL')
    await once(child, 'close')
    await vi.waitUntil(() => startOf(Number(readFileSync(file, 'utf8'))) === undefined, { timeout: 10_000 })
    expect(readFileSync(join(cwd, 'out/overwritten/RESULTS.md'), 'utf8')).toBe('notes')
    const checkout = readFileSync(`${file}.cwd`, 'utf8').trim()
    const wasLeft = existsSync(checkout)
    run(['--command', 'true', '--processes', '1', '--overwrite'])
    expect([wasLeft, existsSync(checkout)]).toEqual([true, false])
  },
)
