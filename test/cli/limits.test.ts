import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import {
  Custom,
  compare,
  createFileWriter,
  createRawRecorder,
  createSingleRecorder,
  InputError,
  summarize,
} from '../../src/index.js'
import { perfrec, range, record, recordRun, tempDir, writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

const quiet = { onWarning: () => {} }
const steady = (ms) => range(8).map((i) => ms * (1 + i / 1e4))

/** "api" took 1 to 200 ms with 4 errors, and "sums" has no percentiles. */
function recorded(config?) {
  const cwd = writeFiles(tempDir(), config === undefined ? {} : { 'perfrec.config.json': config })
  const before = (recorder) => recorder.incError(4)
  const api = record(
    join(cwd, 'run/api.ftdc'),
    range(200).map((i) => i + 1),
    { before },
  )
  const sums = record(join(cwd, 'run/sums.ftdc'), [1, 3], { create: createSingleRecorder })
  return { cwd, api, sums, run: join(cwd, 'run'), cli: (...args) => perfrec(args, { cwd }) }
}

describe('without a baseline', () => {
  test('each limit has the figure of the summary', async () => {
    const { api } = recorded()
    const limit = ['p99<198ms', 'p95<=190ms', 'mean<1s', 'min<2ms', 'max<1s', 'errors<1%', 'errors<5']
    const { passed, benchmarks } = await summarize(api, { limit: [...limit, 'throughput>0/s'] })
    expect(passed).toBe(false)
    expect(benchmarks[0].limits.map(({ value, holds }) => [value, holds])).toEqual([
      [198e6, false],
      [190e6, true],
      [100.5e6, true],
      [1e6, true],
      [200e6, true],
      [2, false],
      [4, true],
      [benchmarks[0].throughput.iterations, true],
    ])
  })

  test("another tool's units have limits too", async () => {
    const cwd = writeFiles(tempDir(), { 'go.txt': 'BenchmarkA 100 50 ns/op 64 B/op 3 allocs/op\n' })
    const path = join(cwd, 'go.txt')
    const { benchmarks } = await summarize(path, { limit: ['ns/op<60', 'B/op<1kB', 'allocs/op<=2'] })
    expect(benchmarks[0].limits.map(({ value, holds }) => holds && value)).toEqual([50, 64, false])
    await expect(summarize(path, { limit: 'alloc/op<2' })).rejects.toThrow('(B/op, allocs/op)')
  })

  test('peakMemory comes from the health of the same process', async () => {
    const { run, api } = recorded()
    for (const [process, peak] of [
      [api, 2e8],
      ['another', 9e8],
    ] as const) {
      const file = createFileWriter(join(run, `${peak}.ftdc`), { metadata: { perfrec: { process } } })
      const heap = { 'memory.heapUsed': 1, 'memory.heapTotal': 1, 'memory.external': 1 }
      for (const rss of [1e8, peak, 1e8])
        file.add(new Custom({ ts: new Date(0), 'memory.rss': rss, ...heap }))
      file.close()
    }
    const { benchmarks } = await summarize(run, { limits: { api: 'peakMemory<300MB' } })
    expect(benchmarks.map(({ limits }) => limits)).toEqual([
      [{ limit: 'peakMemory<300MB', value: 2e8, holds: true }],
      undefined,
    ])
  })

  test.each([
    [{ limit: 'p99<1s' }, 'the limit p99<1s of "sums": it holds no times of single iterations'],
    [{ limit: ['cpuTime<1s'] }, 'cpuTime<1s of "api", "sums": it has no CPU time'],
    [{ limit: 'peakMemory<1GB' }, 'startHealthSampler()'],
    [{ limit: 'throughput>1kB/s' }, 'it counted no bytes'],
    [{ limits: { 'apu*': 'mean<1s' } }, 'of "apu*": no benchmark has that name'],
  ])('%j cannot be checked', async (options, message) => {
    const error = await summarize(recorded().run, { ...quiet, ...options }).catch((thrown) => thrown)
    expect(error).toBeInstanceOf(InputError)
    expect(error.message).toContain(message)
  })

  test('nor can a recording that failed, never ended or is no benchmark', async () => {
    const cwd = tempDir()
    const failed = record(join(cwd, 'a.ftdc'), [1], { before: (recorder) => recorder.setFailed(true) })
    const [open, series] = ['b', 'c'].map((name) => createFileWriter(join(cwd, `${name}.ftdc`)))
    const recorder = createRawRecorder(open)
    recorder.beginIteration()
    recorder.endIteration()
    series.add(new Custom({ ts: new Date(0), queue: 1 }))
    for (const file of [open, series]) file.close()
    const check = (path) => summarize(path, { ...quiet, limit: 'mean<1s' })
    await expect(check(failed)).rejects.toThrow('it failed')
    await expect(check(join(cwd, 'b.ftdc'))).rejects.toThrow('its recording is incomplete')
    await expect(check(join(cwd, 'c.ftdc'))).rejects.toThrow('these files hold no benchmark')
  })

  test('a pattern may be for another file of the run', async () => {
    const { api } = recorded()
    expect((await summarize(api, { limits: { sums: 'mean<1ns' } })).passed).toBe(true)
    await expect(summarize(api, { limits: { sum: 'mean<1ns' } })).rejects.toThrow(
      'no benchmark has that name',
    )
  })

  test('a report-only benchmark fails nothing, and few iterations are warned of', async () => {
    const { run } = recorded()
    const summary = await summarize(run, { ...quiet, limit: 'p99.9<1ms', reportOnly: ['*'] })
    expect(summary.passed).toBe(true)
    expect(summary.benchmarks.map(({ limits }) => limits[0].holds)).toEqual([false, false])
    expect(summary.findings.map(({ code }) => code)).toEqual(['limit-few-calls', 'limit-unchecked'])
  })

  test('the command ends by the worst, and shows everything', () => {
    const { cli } = recorded('{ "limits": { "api": "p99<1s" } }')
    const ends = (...flags) => {
      const { status, stdout } = cli('summary', 'run', ...flags)
      expect(stdout).toContain('iterations')
      return [status, stdout.split('\n')[0]]
    }
    expect(ends()).toEqual([0, 'Passed: 1 limit holds'])
    expect(ends('--limit', 'p99<1s')).toEqual([2, 'Not checked: 1 limit not checked, 1 holds'])
    expect(ends('--limit', 'p50<1ms')).toEqual([
      1,
      'Failed: 1 limit broken (api: p50<1ms), 1 not checked, 1 holds',
    ])
    const { stdout } = cli('summary', 'run', '--limit', 'p50<1ms', '-f', 'junit')
    expect(stdout).toContain('tests="3" failures="1" errors="1"')
    expect(stdout).toContain('name="api: p50&#60;1ms"><failure message="broken: p50 is 100 ms"/>')
  })

  test('a faulty config file stops a summary only where it has limits', () => {
    expect(recorded('{ "treshold": 5, }').cli('summary', 'run').status).toBe(0)
    expect(recorded('{ limit: "p99<1s" }').cli('summary', 'run').stderr).toContain('is not valid JSON')
  })
})

describe('with a baseline', () => {
  function sides(head) {
    const cwd = tempDir()
    const base = recordRun(join(cwd, 'base'), { same: steady(1) })
    return { cwd, paths: [base, recordRun(join(cwd, 'head'), head)] as const }
  }

  test('a broken limit fails the comparison in every format', async () => {
    const { cwd, paths } = sides({ same: steady(1), '<b>': steady(3) })
    const comparison = await compare(...paths, { limit: 'mean<2ms' })
    expect(comparison.passed).toBe(false)
    expect(comparison.benchmarks.map(({ verdict, limits }) => [verdict, limits[0].holds])).toEqual([
      ['unchanged', true],
      ['added', false],
    ])
    const cli = (...args) => perfrec([...args, 'base', 'head', '--limit', 'mean<2ms'], { cwd })
    const results = [cli('compare', '-f', 'markdown'), cli('compare', '-f', 'junit'), cli('report')]
    expect(results.map(({ status }) => status)).toEqual([1, 1, 0])
    for (const text of [
      results[0].stdout,
      results[1].stdout,
      readFileSync(join(cwd, 'report.html'), 'utf8'),
    ]) {
      expect(text).toMatch(/Failed: 1 limit broken \(&\S+;b&\S+;: mean&\S+;2ms\), 1 holds; 1 unchanged/)
      expect(text).not.toContain('Passed')
    }
  })

  test('a limit that cannot be checked is an error, which hides no failure', async () => {
    const limit = 'peakMemory<1GB'
    await expect(compare(...sides({ same: steady(1) }).paths, { limit })).rejects.toThrow('cannot check')
    const slower = await compare(...sides({ same: steady(2) }).paths, { limit })
    expect(slower).toMatchObject({ passed: false, decided: false, findings: [{ code: 'limit-unchecked' }] })
    expect((await compare(...sides({ other: steady(2) }).paths, { limit: 'mean<1ms' })).passed).toBe(false)
  })
})

describe('in a run', () => {
  const files = (config) => ({
    'a.bench.js': script({ a: 1, b: 3 }),
    'perfrec.config.json': JSON.stringify(config),
  })

  test('a pattern may be for a benchmark that the filter leaves out, also when the run is read again', async () => {
    const limits = { a: 'mean<2ms', b: 'mean<2ms' }
    const { run, cwd } = project(files({ limits }))
    const result = run(['--filter', '^a$', '--processes', '1'])
    expect(field(result, 'limits')).toEqual({ a: [{ limit: 'mean<2ms', value: 1e6, holds: true }] })
    expect((await summarize(join(cwd, 'out'), { limits })).passed).toBe(true)
    expect(run(['--limit', 'latency<5']).stderr).toContain('the metric of the limit "latency<5" is unknown')
  })

  test('the same code is measured in full where it has a limit', () => {
    const { run, commit } = project(files({ limits: { b: 'mean<2ms' } }))
    commit()
    const result = run(['--against', 'main', '--processes', '1'])
    expect([result.status, field(result, 'sameCode').b, field(result, 'limits').b]).toEqual([
      1,
      false,
      [{ limit: 'mean<2ms', value: 3e6, holds: false }],
    ])
  })
})
