import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { perfrec, writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

const LIB = { before: 'import ms from "../lib.js"; import calls from "./calls.js"' }

describe('scripts and names that differ', () => {
  const changed = (base, head) => {
    const made = project({ 'lib.js': 'export default 1', 'bench/calls.js': 'export default 10', ...base })
    made.commit()
    writeFiles(made.cwd, { 'lib.js': 'export default 3', ...head })
    return made
  }

  test("an edited helper is named, and --same-scripts takes it but not the head's library", () => {
    const { against, cwd, run } = changed(
      { 'bench/b.js': script({ x: 'ms * calls' }, LIB) },
      { 'bench/calls.js': 'export default 1' },
    )
    const edited = against(['bench/b.js']).json()
    expect(edited.warnings).toEqual([
      expect.stringMatching(/^bench\/b.js differs .*bench\/calls.js.*--same-scripts/),
    ])
    const compared = (...paths) => perfrec(['compare', ...paths, '--format', 'json'], { cwd }).json()
    expect(compared('out/base', 'out/head')).toEqual(edited)
    run(['bench/b.js', '--processes', '1', '--out', 'out/alone'])
    expect(compared('out/alone', 'out/head').warnings).toEqual([])
    expect(against(['bench/b.js', '--same-scripts']).json()).toMatchObject({
      warnings: [],
      benchmarks: [{ ratio: expect.closeTo(3) }],
    })
  })

  test('--same-scripts measures a new script on the old code, and leaves a folder as it was', () => {
    const { against, cwd } = changed(
      { 'old/lib.js': 'export default 1', 'old/package.json': '{"type":"module"}' },
      { 'bench/new.js': script({ x: 'ms' }, LIB) },
    )
    expect(against(['bench/new.js']).stderr).toContain('bench/new.js is new')
    expect(field(against(['bench/new.js', '--same-scripts']), 'ratio').x).toBeCloseTo(3)
    expect(field(against(['bench/new.js', '--same-scripts', '--against', './old']), 'ratio').x).toBeCloseTo(3)
    expect(() => readFileSync(join(cwd, 'old/bench/new.js'))).toThrow('ENOENT')
  })

  test('a name that holds a version is lost and gained, until --same-scripts pairs the two', () => {
    const text = script({ x: 'ms', rival: 1 }, LIB).replace('"x"', '"ours " + ms')
    const { against } = changed({ 'bench/b.js': text }, {})
    const renamed = against(['bench/b.js', '--fail-on', 'removed'])
    expect([renamed.status, renamed.json()]).toMatchObject([
      1,
      { decided: false, warnings: [expect.stringContaining('lost "ours 1" and gained "ours 3"')] },
    ])
    expect(field(against(['bench/b.js', '--same-scripts']), 'ratio')).toEqual({
      'ours 3': expect.closeTo(3),
      rival: 1,
    })
  })

  test('names that differ in more than a version are paired with a warning', () => {
    const text = script({ x: 'ms' }, LIB).replace('"x"', 'ms === 1 ? "legacy" : "modern"')
    expect(
      changed({ 'bench/b.js': text }, {}).against(['bench/b.js', '--same-scripts']).json().warnings,
    ).toEqual([expect.stringContaining('only by their position ("modern" with "legacy")')])
  })

  test('a script that needs a new export leaves the baseline its own, and a moved one is not removed', () => {
    const before = `${LIB.before}; import { fresh } from "../lib.js"`
    const { against, cwd } = changed(
      { 'bench/b.js': script({ x: 'ms' }, LIB), 'bench/old.js': script({ z: 'ms' }, LIB) },
      {
        'lib.js': 'export default 3; export const fresh = 1',
        'bench/b.js': script({ x: 'ms', y: 'fresh' }, { before }),
        'bench/moved.js': script({ z: 'ms' }, LIB),
      },
    )
    rmSync(join(cwd, 'bench/old.js'))
    const result = against(['bench/[bmo]*.js', '--same-scripts'])
    expect(field(result, 'ratio')).toEqual({ x: expect.closeTo(3), y: null, z: expect.closeTo(3) })
    expect(result.json().warnings).toEqual([
      expect.stringMatching(/^bench\/b.js differs.*needs the new code/),
    ])
  })

  test.each([
    ['prints the error', 'main().catch(console.error)', []],
    ['says nothing', 'main().catch(() => {})', ['--against', 'main']],
  ])(
    'a script that gives up where its tasks were not called, and %s, gets to all of them',
    (_, end, flags) => {
      const text = `import { Bench } from 'tinybench'
      async function main() {
        for (const name of ['first', 'second']) {
          let called
          await new Bench().add(name, () => (called = { overriddenDuration: 1 })).run()
          if (!called) throw new Error('no result')
        }
      }
      ${end}`
      const result = changed({ 'b.js': text }, {}).run(['b.js', '--processes', '1', ...flags])
      expect(Object.keys(field(result, 'name')).sort()).toEqual(['first', 'second'])
      expect(result.warnings).toEqual([])
    },
  )

  test('an error that a script catches in the baseline counts as its failure there', () => {
    const task = 'new Bench().add("y", () => ({ overriddenDuration: 1 })).run()'
    const after = `import('./next.js').then(() => ${task}).catch(console.error)`
    const { against } = changed({ 'b.js': script({ x: 1 }, { after }) }, { 'next.js': '' })
    const result = against(['b.js'])
    expect([field(result, 'verdict').y, result.json().warnings[0]]).toEqual([
      'inconclusive',
      expect.stringContaining('b.js fails in the baseline'),
    ])
  })

  test('names that repeat are matched by position, with a warning', () => {
    const again = 'await new Bench().add("x", () => ({ overriddenDuration: 1 })).run()'
    const { against } = changed({ 'b.js': script({ x: 1 }, { after: again }) }, {})
    expect(against(['b.js']).json().warnings).toEqual([expect.stringMatching(/repeats "x".*position/)])
    expect(against(['b.js', '--same-scripts']).json().warnings).toEqual([])
  })
})

test('what cannot be measured is named, and keeps a comparison from being decided', () => {
  const inner =
    'const { Bench } = require("tinybench"); new Bench({ time: 1, warmup: false }).add("t", () => {}).runSync()'
  const { against, commit } = project({
    'good.js': script({ x: 'ms' }, { before: 'import ms from "./helper.js"' }),
    'helper.js': 'export default 1',
    'idle.js': '',
    'inner.cjs': inner,
    'forks.js': 'import { fork } from "node:child_process"; fork("inner.cjs")',
    'env.js':
      'import { execFileSync } from "node:child_process"; execFileSync(process.execPath, ["inner.cjs"], { env: {} })',
    'launcher.js': 'import { fork } from "node:child_process"; fork("good.js")',
    'quits.js': script({ a: 1, b: 1 }).replace(
      'await',
      'bench.addEventListener("cycle", () => process.exit()); await',
    ),
    'records.js': script(
      { r: 1 },
      {
        before: 'import { createFileWriter, createRawRecorder } from "perfrec"',
        after: `const file = createFileWriter(process.env.PERFREC_OUT + '/loop.ftdc')
          const recorder = createRawRecorder(file); recorder.endIteration(1); recorder.endTest(); file.close()`,
      },
    ),
    'string.js': `import { Worker } from "node:worker_threads"; new Worker('${inner}', { eval: true, execArgv: [] })`,
    'unrun.js': 'import { Bench } from "tinybench"; new Bench().add("forgotten", () => {})',
    'own.js':
      'import { Bench, Task } from "tinybench"; await new Task(new Bench({ time: 1 }), "made", () => {}).run()',
  })
  commit()
  const result = against(['*.js', '--filter', '^x$', '--processes', '9', '--fail-on', 'inconclusive'])
  expect([result.status, field(result, 'verdict')]).toEqual([1, { x: 'unchanged' }])
  expect(result.json()).toMatchObject({
    decided: false,
    warnings: [
      expect.stringMatching(/^env.js: .*child process/),
      expect.stringMatching(/^forks.js: .*child process; name inner.cjs as the script/),
      expect.stringMatching(/^idle.js runs no task/),
      expect.stringMatching(/^own.js makes "made" with new Task/),
      expect.stringMatching(/^quits.js ends before its bench comes to "b"/),
      expect.stringMatching(/^records.js records "loop" itself/),
      expect.stringMatching(/^string.js: .*started from a string/),
      expect.stringMatching(/^unrun.js adds "forgotten" and never calls run/),
    ],
  })
  expect(field(against(['inner.cjs']), 'method')).toHaveProperty('t')
})

test('a file that a script writes its results to is named, and what it held is kept', () => {
  const { run, cwd } = project({
    'results.md': 'real figures',
    'b.js': script(
      { x: 1 },
      {
        before: `import fs from 'node:fs'; fs.writeFileSync('input.txt', ''); const stream = fs.createWriteStream('results.md')`,
        after: `stream.end(JSON.stringify(bench.table())); await fs.promises.writeFile('new.json', '')`,
      },
    ),
  })
  const { warnings } = run(['b.js', '--processes', '1'])
  expect(warnings).toEqual([
    expect.stringMatching(/b.js writes new.json, results.md, .*placeholders.*out\/overwritten$/),
  ])
  expect(readFileSync(join(cwd, 'out/overwritten/results.md'), 'utf8')).toBe('real figures')
  expect(perfrec(['summary', 'out'], { cwd }).stderr).toContain('b.js writes new.json')
  perfrec(['report', 'out'], { cwd })
  expect(readFileSync(join(cwd, 'report.html'), 'utf8')).toContain('b.js writes new.json')
})

test.each([
  ['after removing it', `fs.rmSync('r.json'); fs.writeFileSync('r.json', '')`, []],
  ['through a shell', `execSync('echo > r.json')`, []],
  [
    'only once it is measured',
    `if (bench.tasks[0].result.latency.mean === 7) fs.writeFileSync('r.json', '')`,
    [],
  ],
  [
    'in a run that then stops',
    `fs.writeFileSync('r' + '.json', '')`,
    ['--against', 'main', '--setup', 'false'],
  ],
])('a file that a script writes %s is named and kept too', (_, after, flags) => {
  const before = `import fs from 'node:fs'; import { execSync } from 'node:child_process'`
  const { run, cwd, commit } = project({ 'r.json': 'real', 'b.js': script({ x: 7 }, { before, after }) })
  commit()
  const { warnings } = run(['b.js', '--processes', '1', ...flags])
  expect(warnings).toEqual([expect.stringMatching(/r.json.*placeholders.*overwritten$/)])
  expect(readFileSync(join(cwd, 'out/overwritten/r.json'), 'utf8')).toBe('real')
})
