// `run()`, called as a user's program calls it.
import { spawnSync } from 'node:child_process'
import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { InputError, run, summarize } from '../../src/index.js'
import { CLEAN_ENV, perfrec, ROOT, range, tempDir, writeFiles } from '../support/index.js'
import { project, script } from '../support/project.js'

const QUICK = { warmup: '1ms', budget: '1ms' }

test("two runs at once keep to their own folders and settings, print nothing, and return the command's JSON", () => {
  const [a, b] = [2, 3].map((ms) => {
    const made = project({
      'x.bench.js': script(
        { [`task ${ms}`]: 'ms' },
        { before: 'import ms from "./lib.js"; console.log("noise")' },
      ),
      'lib.js': 'export default 1',
      'perfrec.config.json': JSON.stringify({
        ...QUICK,
        against: 'main',
        out: 'out',
        threshold: 150,
        measureAll: true,
      }),
    })
    made.commit()
    return writeFiles(made.cwd, { 'lib.js': `export default ${ms}` })
  })
  const program = `import { run } from 'perfrec'
    const results = await Promise.all(process.argv.slice(1).map((cwd) => run({ cwd, processes: 2 })))
    process.getBuiltinModule('fs').writeSync(3, JSON.stringify(results))`
  const summary = join(tempDir(), 'summary.md')
  const { status, output } = spawnSync(process.execPath, ['--input-type=module', '-e', program, a, b], {
    cwd: ROOT,
    env: { ...CLEAN_ENV, GITHUB_STEP_SUMMARY: summary },
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    encoding: 'utf8',
  })
  expect([status, output[1], output[2], existsSync(summary)]).toEqual([0, '', '', false])
  const results = JSON.parse(output[3])
  expect(results).toMatchObject([
    { passed: true, benchmarks: [{ name: 'task 2', ratio: expect.closeTo(2) }] },
    { passed: false, benchmarks: [{ name: 'task 3', ratio: expect.closeTo(3) }] },
  ])
  expect(perfrec(['compare', 'out/base', 'out/head', '-f', 'json'], { cwd: b }).json()).toEqual(results[1])
})

test('without a baseline it returns a summary, in a new folder for each run', async () => {
  const cwd = writeFiles(tempDir(), { 'perfrec.config.json': '{ "files": ["replaced.js"] }' })
  const results = await Promise.all([1, 2].map((processes) => run({ cwd, command: 'true', processes })))
  expect(results).toMatchObject(
    [1, 2].map((processes) => ({ benchmarks: [{ name: 'true', processes }], findings: [] })),
  )
  const stored = readdirSync(join(cwd, 'runs')).map((folder) => summarize(join(cwd, 'runs', folder)))
  expect(await Promise.all(stored)).toEqual(expect.arrayContaining(results))
})

test('many runs at once leave no listener, and give Node no cause to warn of a leak', async () => {
  const before = process.listenerCount('exit')
  let most = 0
  const onProgress = () => {
    most = Math.max(most, process.listenerCount('exit'))
  }
  await Promise.all(range(8).map(() => run({ cwd: tempDir(), command: 'true', processes: 1, onProgress })))
  expect([most, process.listenerCount('exit')]).toEqual([before + 1, before])
})

test('a signal stops it with its reason, and what was recorded stays', async () => {
  const cwd = tempDir()
  const controller = new AbortController()
  const command = 'test ! -e stop || sleep 50'
  const onProgress = ({ round }) => {
    if (round !== 2) return
    writeFiles(cwd, { stop: '' })
    setImmediate(() => controller.abort('enough'))
  }
  const options = { cwd, command, out: 'out', signal: controller.signal }
  await expect(run({ ...options, onProgress })).rejects.toBe('enough')
  expect((await summarize(join(cwd, 'out'))).benchmarks).toMatchObject([{ processes: 1, failed: false }])
  await expect(run({ ...options, out: 'other' })).rejects.toBe('enough')
  expect(readdirSync(cwd).sort()).toEqual(['out', 'stop'])
})

test('a folder that another run is using is refused, unless it is to be appended to', async () => {
  const options = { cwd: tempDir(), command: 'true', out: 'out', processes: 1 }
  const all = [{}, {}, { overwrite: true }, { append: true }].map((more) => run({ ...options, ...more }))
  expect((await Promise.allSettled(all)).map(({ reason }) => reason?.message)).toEqual([
    undefined,
    ...Array(2).fill(expect.stringContaining('out is in use by another run')),
    undefined,
  ])
  expect((await run({ ...options, overwrite: true })).benchmarks).toMatchObject([{ processes: 1 }])
})

test.each([
  [{ treshold: 1 }, '"treshold" is no setting'],
  [{ budget: 'soon' }, '"budget" cannot be "soon"'],
  [{ pin: 'no' }, '"pin" must be true or false'],
  [{ append: true, overwrite: true }, 'not both'],
  [{ cwd: '/no/such' }, '/no/such: no such folder'],
  [{ files: 'a.js' }, 'a.js: no such script'],
])('%j is an InputError, and leaves nothing behind', async (options, message) => {
  const cwd = tempDir()
  const error = await run({ cwd, ...options }).catch((thrown) => thrown)
  expect([error instanceof InputError, error.message, readdirSync(cwd)]).toEqual([
    true,
    expect.stringContaining(message),
    [],
  ])
})
