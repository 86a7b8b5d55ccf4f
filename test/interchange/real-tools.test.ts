// Reads what the real `go` and `hyperfine` write. Without them these are skipped, but not in CI.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { lacks, tempDir } from '../support/index.js'
import { judge, read, readPath, stored } from './support.js'

const SOURCE = `package a

import ("fmt"; "testing")

func fixed(b *testing.B) { b.ReportMetric(7, "ns/op") }

func BenchmarkUnits(b *testing.B) { fixed(b); b.ReportAllocs(); b.ReportMetric(3, "rows/op") }
func BenchmarkUntimed(b *testing.B) { b.ReportMetric(0, "ns/op"); b.ReportMetric(11, "p99-ms") }
func BenchmarkPrints(b *testing.B) { fixed(b); fmt.Print("panic: no\\nFAIL\\nbenchmark ready\\n."); b.Log("x") }
func BenchmarkSub(b *testing.B) { b.Run("n-8", fixed); b.Run("n-8", fixed) }
func BenchmarkSkips(b *testing.B) { b.Skip() }
func BenchmarkFails(b *testing.B) { b.Fatal() }
`

test.skipIf(lacks('go', 'version'))('go test, as text and as JSON', { timeout: 180_000 }, async () => {
  const cwd = stored({ 'go.mod': 'module example.test/a\n\ngo 1.19\n', 'a_test.go': SOURCE })
  const env = { ...process.env, GOFLAGS: '', GOPROXY: 'off', GOTOOLCHAIN: 'local', GOWORK: 'off' }
  const goTest = (...flags) =>
    spawnSync('go', ['test', '-vet=off', '-bench=.', '-benchtime=10x', '-count=4', ...flags], {
      cwd,
      env,
      encoding: 'utf8',
    }).stdout
  const outputs = [goTest('-cpu=1'), goTest('-cpu=2', '-json')]
  for (const [i, suffix] of ['', '-2'].entries()) {
    const timed = { processes: 4, iterations: 40, failed: false, latency: { mean: 7 } }
    expect((await read(outputs[i])).benchmarks).toMatchObject([
      { ...timed, name: `BenchmarkUnits${suffix}`, units: { 'rows/op': 3, 'allocs/op': 0 } },
      { ...timed, name: `BenchmarkUntimed${suffix}`, units: { 'p99-ms': 11 }, latency: { mean: null } },
      ...['Prints', 'Sub/n-8', 'Sub/n-8#01'].map((name) => ({ ...timed, name: `Benchmark${name}${suffix}` })),
      { name: 'BenchmarkFails', failed: true },
    ])
  }
  const { verdicts, warnings } = await judge(...outputs)
  expect([Object.keys(verdicts).length, warnings]).toEqual([6, [expect.stringContaining('from 1 to 2')]])
})

test.skipIf(lacks('hyperfine', '--version'))(
  'hyperfine, with repeats, parameters and an ignored failure',
  async () => {
    const folder = tempDir()
    const hyperfine = (file, ...args) =>
      spawnSync('hyperfine', ['-N', '--runs=3', `--export-json=${join(folder, file)}`, ...args])
    hyperfine('a.json', '--ignore-failure', 'true', 'true', 'false')
    hyperfine('b.json', '-L', 'n', '1,2', '-n', 'named', 'true {n}')
    const { benchmarks, failed } = await readPath(folder)
    expect(failed).toEqual([])
    expect(benchmarks.map(({ name, processes, errors }) => [name, processes, errors])).toEqual([
      ['true', 3, 0],
      ['true #2', 3, 0],
      ['false', 3, 3],
      ['named (n=1)', 3, 0],
      ['named (n=2)', 3, 0],
    ])
  },
)
