import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { createFileWriter } from '../../src/index.js'
import { CLI, fixture, perfrec, range, record, recordRun, tempDir, writeFiles } from '../support/index.js'

const BASIC = fixture('go/go-basic.ftdc')

test('summary prints a table, JSON or Markdown, and colour only where it is wanted', () => {
  expect(perfrec(['summary', BASIC]).stdout.split('\n').slice(0, 2)).toEqual([
    'benchmark     mean      min      p50      p90      max  throughput     errors  iterations  processes',
    'go-basic   22.5 µs  20.1 µs  22.2 µs  24.8 µs  24.9 µs   204 ops/s  2 (7.69%)          26          1',
  ])
  expect(perfrec(['summary', BASIC, '--format', 'json']).json().benchmarks[0].operations).toBe(51)
  expect(perfrec(['summary', BASIC, '--format', 'markdown']).stdout).toContain(
    '| go-basic | 22.5 µs | 20.1 µs |',
  )
  expect(perfrec(['summary', BASIC], { env: { FORCE_COLOR: '1' } }).stdout).toContain('\x1b[')
  expect(perfrec(['summary', BASIC], { env: { FORCE_COLOR: '1', NO_COLOR: '1' } }).stdout).not.toContain(
    '\x1b[',
  )
})

test('compare exits with 1 on a regression, unless its threshold allows it', () => {
  const [base, head] = [recordRun(tempDir(), { 'a=b': [1] }), recordRun(tempDir(), { 'a=b': [3] })]
  expect(perfrec(['compare', base, head])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^Failed: 1 slower/),
  })
  expect(perfrec(['compare', base, head, '--threshold', 'a=b=250%']).status).toBe(0)
  expect(perfrec(['compare', head, base, '--format', 'json']).json().benchmarks[0].verdict).toBe('faster')
})

test('summary exits with 1 where a benchmark failed', () => {
  const run = recordRun(tempDir(), { x: [1] }, { before: (recorder) => recorder.setFailed(true) })
  expect(perfrec(['summary', run])).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('x (failed)'),
  })
})

describe('export', () => {
  test('CSV has one header across schemas', () => {
    const lines = perfrec(['export', fixture('go/go-schema-change.ftdc')]).stdout.split('\n')
    expect([lines[0], lines[4], lines[5]]).toEqual([
      'ts,a,cpu.0,cpu.1',
      '2026-01-01T00:00:03.000Z,9,,',
      '2026-01-01T00:00:04.000Z,16,4,-4',
    ])
  })

  test('JSON lines are exact, and filtered by path and time', () => {
    const filters = ['--metric', 'v', '--from', '2026-01-01 00:00:02', '--to', '2026-01-01T01:00:03+01:00']
    expect(
      perfrec(['export', fixture('go/go-int64-edges.ftdc'), '--format', 'jsonl', ...filters]).stdout,
    ).toBe(
      '{"ts":"2026-01-01T00:00:02.000Z","v":9007199254740993}\n{"ts":"2026-01-01T00:00:03.000Z","v":9223372036854775807}\n',
    )
  })

  test('names stay text, and doubles keep their type', () => {
    const path = join(tempDir(), 'x.ftdc')
    const file = createFileWriter(path)
    for (const value of [0.5, 2, -0, Number.NaN]) file.add({ '=1,"x"': value })
    file.close()
    expect(perfrec(['export', path]).stdout).toBe('"\'=1,""x"""\n0.5\n2.0\n-0.0\nNaN\n')
    expect(
      perfrec(['export', path, '-f', 'jsonl'])
        .stdout.trim()
        .split('\n')
        .map((line) => Object.values(JSON.parse(line))[0]),
    ).toEqual([0.5, 2, -0, 'NaN'])
  })

  test("a run's rows say where they are from", () => {
    const { stdout } = perfrec(['export', recordRun(tempDir(), { x: [1] }), '--metric', 'timers'])
    expect(stdout).toMatch(/^benchmark,file,ts,timers.dur,timers.total\nx,0-0.ftdc,/)
  })

  test('a closed pipe ends it quietly', async () => {
    const child = spawn(process.execPath, [CLI, 'export', record(join(tempDir(), 'x.ftdc'), range(50_000))])
    let errors = ''
    child.stderr.on('data', (text) => {
      errors += text
    })
    child.stdout.once('data', () => child.stdout.destroy())
    expect([(await once(child, 'close'))[0], errors]).toEqual([0, ''])
  })
})

test.each([
  [['summary', 'missing.ftdc'], 'missing.ftdc: no such file'],
  [['summary', 'empty.ftdc'], 'empty.ftdc: the file is empty'],
  [['export', 'text.ftdc'], 'text.ftdc: not a readable FTDC file'],
  [['compare', BASIC, 'bare'], 'bare has no .ftdc files'],
  [['compare', BASIC, BASIC, '--threshold', 'much'], 'Give a percentage'],
  [['export', BASIC, '--metric', 'nope'], 'no metric "nope"'],
  [['export', BASIC, '--from', '2026-02-30'], 'Give a time'],
  [['summary', BASIC, '--format', 'xml'], 'table, json, markdown'],
  [['sumary'], 'Did you mean summary'],
])('%j gives one line and exit 2', (args, message) => {
  const cwd = writeFiles(tempDir(), { 'empty.ftdc': '', 'text.ftdc': 'hello, world\n', 'bare/notes.txt': '' })
  const { status, stdout, stderr } = perfrec(args, { cwd })
  expect([status, stdout, stderr.split('\n')]).toEqual([2, '', [expect.stringContaining(message), '']])
})

test('a file cut short gives its whole chunks and a warning', () => {
  const cwd = writeFiles(tempDir(), { 'cut.ftdc': readFileSync(BASIC).subarray(0, -9) })
  const result = perfrec(['summary', 'cut.ftdc', '--format', 'json'], { cwd })
  expect(result).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('cut.ftdc: the file is cut short'),
  })
  expect(result.json().benchmarks).toMatchObject([{ iterations: 20, incomplete: true }])
})
