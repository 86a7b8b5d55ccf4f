import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare, summarize } from '../../src/index.js'
import { projectWith } from '../support/harnesses.js'
import { ROOT } from '../support/index.js'
import { field, project } from '../support/project.js'

const LEAD = `import { appendFileSync, readFileSync } from 'node:fs'
  import * as perfrec from 'perfrec'
  import { cost } from './lib.js'
  const file = perfrec.createFileWriter('runs/head/loop.ftdc')
  const recorder = perfrec.createRawRecorder(file)
  const log = () => process.env.PERFREC_PAIR && appendFileSync(process.env.LOG, String(cost))`

/** The base costs 1, and the head 3. */
function comparing(code, files = {}) {
  const made = projectWith(
    { perfrec: 'perfrec' },
    { 'lib.js': 'export const cost = 1', 'loop.js': code, log: '', ...files },
  )
  made.commit()
  writeFileSync(join(made.cwd, 'lib.js'), 'export const cost = 3')
  const LOG = join(made.cwd, 'log')
  return {
    ...made,
    judge: (...args) => made.against(['loop.js', '--processes', '2', ...args], { LOG }),
    log: () => readFileSync(LOG, 'utf8'),
  }
}

test("the README's recorder example is judged in pairs, and leaves the file that it names alone", () => {
  const example = /```js\n(import \{ createFileWriter.*?)```/s.exec(
    readFileSync(join(ROOT, 'README.md'), 'utf8'),
  )[1]
  const { judge, cwd } = comparing(example, { 'runs/head/parse.ftdc': 'earlier' })
  expect(judge().json().benchmarks).toMatchObject([
    { name: 'parse', method: 'lockstep', head: { processes: 2 } },
  ])
  expect(readFileSync(join(cwd, 'runs/head/parse.ftdc'), 'utf8')).toBe('earlier')
})

test('the sides take turns, and neither the recorder nor the script sees the waiting', async () => {
  // One clock for both sides: the iterations of either move it, by the digits in the log.
  const clock = `const now = () => [...require('fs').readFileSync(process.env.LOG, 'utf8')].reduce((sum, digit) => sum + Number(digit), 0)
    performance.now = now`
  const { judge, log, cwd } = comparing(
    `${LEAD}
    let last = performance.now()
    for (let i = 0; i < 20; i++) {
      recorder.beginIteration()
      log()
      const now = performance.now()
      recorder.endIteration(now - last)
      last = now
    }
    recorder.endTest(); file.close()`,
    { 'clock.cjs': clock },
  )
  const result = judge('--node-option=--require=./clock.cjs', '--metric', 'p50')
  expect([result.status, field(result, 'ratio')]).toEqual([1, { loop: expect.closeTo(3, 6) }])
  expect(log()).toMatch(/^(13|31){40}$/)
  const [head] = (await summarize(join(cwd, 'out/head'))).benchmarks
  expect([head.latency.max, head.throughput.iterations]).toEqual([3e6, expect.closeTo(1000 / 3, 1)])
  expect(await compare(join(cwd, 'out/base'), join(cwd, 'out/head'), { metric: 'p50' })).toEqual(
    result.json(),
  )
})

test.each([
  [
    'iterations overlap',
    `await Promise.all(Array.from({ length: 10 }, () => recorder.measure(async () => {
      await new Promise((done) => setTimeout(done, 2)); log(); recorder.setDuration(cost) })))`,
  ],
  [
    'a child process records',
    `if (process.argv[2]) for (let i = 0; i < 10; i++) { log(); recorder.endIteration(cost) }
    else { file.close(); (await import('node:child_process')).execFileSync(process.execPath, ['loop.js', 'child']); process.exit() }`,
  ],
  [
    'a server may be running in a child process',
    `const server = (await import('node:child_process')).spawn('sleep', ['30'])
    for (let i = 0; i < 10; i++) { recorder.beginIteration(); log(); recorder.endIteration(cost) }
    server.kill()`,
  ],
  [
    'a timer paces the loop',
    `await new Promise((done) => { let left = 10; const timer = setInterval(() => {
      recorder.beginIteration(); log(); recorder.endIteration(cost); if (--left === 0) done(clearInterval(timer)) }, 20) })`,
  ],
  [
    'two copies cannot be alive at once',
    `const fs = await import('node:fs'), lock = process.env.LOG + '.lock'
    if (process.env.PERFREC_PAIR?.endsWith('head') && !fs.existsSync(lock)) { fs.writeFileSync(lock, ''); throw new Error('port in use') }
    for (let i = 0; i < 10; i++) { recorder.beginIteration(); log(); recorder.endIteration(cost) }`,
  ],
])('whole runs alternate, and are judged as pairs, where %s', (_, body) => {
  const { judge, log } = comparing(`${LEAD}\n${body}\nrecorder.endTest(); file.close()`)
  expect(judge().json().benchmarks).toMatchObject([
    {
      verdict: 'slower',
      method: 'lockstep',
      ratio: expect.closeTo(3),
      base: { processes: 2, incomplete: false },
    },
  ])
  expect(log()).toMatch(/^(1{10}3{10}|3{10}1{10}){2}$/)
})

test('a script reads back what it has recorded, and one that knows PERFREC_OUT keeps its other files', () => {
  const { run, cwd } = comparing(
    `${LEAD}
    recorder.endIteration(cost); recorder.endTest(); file.close()
    if ((await perfrec.summarize('runs/head')).benchmarks[0].iterations !== 1) process.exit(9)
    if (process.argv[2]) { const own = perfrec.createRawRecorder(perfrec.createFileWriter(process.env.PERFREC_OUT + '/own.ftdc')); own.endIteration(1); own.endTest() }`,
  )
  const kept = () => existsSync(join(cwd, 'runs/head/loop.ftdc'))
  expect([field(run(['loop.js']), 'processes'), kept()]).toEqual([{ loop: 3 }, false])
  expect([field(run(['loop.js', '--overwrite', '--', 'own']), 'processes'), kept()]).toEqual([
    { own: 3 },
    true,
  ])
})

test('files that a script writes or looks for by itself are judged too', () => {
  const { judge } = comparing(`${LEAD}
    const memory = perfrec.createMemoryWriter({ name: 'kept' })
    for (const each of [recorder, perfrec.createRawRecorder(memory)]) { each.endIteration(cost); each.endTest() }
    file.close(); memory.close()
    readFileSync('runs/head/loop.ftdc')
    ;(await import('node:fs')).writeFileSync('kept.ftdc', memory.bytes())`)
  expect(field(judge(), 'verdict')).toEqual({ loop: 'slower', kept: 'slower' })
})

test("a task's own files stay where it writes them", () => {
  const task = `() => { createFileWriter('runs/a.ftdc').close(); statSync('runs/a.ftdc'); return { overriddenDuration: 1 } }`
  const { run } = project({
    'a.js': `import { statSync } from 'node:fs'; import { createFileWriter } from 'perfrec'; import { Bench } from 'tinybench'
      await new Bench().add('writes', ${task}, { async: false }).run()`,
  })
  expect(field(run(['a.js', '--processes', '1']), 'failure')).toEqual({ writes: null })
})
