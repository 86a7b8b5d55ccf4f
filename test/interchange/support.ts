import { join } from 'node:path'
import { compareBenchmarks } from '../../src/analysis/verdicts/comparison.js'
import { Gate } from '../../src/analysis/verdicts/gate.js'
import { summarize } from '../../src/index.js'
import { alignNames } from '../../src/interchange/align.js'
import { BENCHMARK_FORMATS } from '../../src/interchange/write.js'
import { loadRun } from '../../src/recordings/load.js'
import { wordFinding } from '../../src/report/wording/comparison-findings.js'
import { range, tempDir, writeFiles } from '../support/index.js'

export const quiet = { onWarning() {} }

/** A file with this text, or a folder with these files. */
export const stored = (content) =>
  typeof content === 'string' || Buffer.isBuffer(content)
    ? join(writeFiles(tempDir(), { 'input.txt': content }), 'input.txt')
    : writeFiles(tempDir(), content)

export async function readPath(path, options = {}) {
  const warnings = []
  const { benchmarks } = await summarize(path, { ...options, onWarning: (message) => warnings.push(message) })
  const names = benchmarks.map(({ name }) => name)
  const failed = benchmarks.filter((each) => each.failed).map(({ name }) => name)
  const means = Object.fromEntries(benchmarks.map(({ name, latency }) => [name, latency.mean]))
  return { benchmarks, names, failed, means, warnings }
}

export const read = (content, options?) => readPath(stored(content), options)

export async function judgePaths(base, head) {
  const runs = [await loadRun([base], quiet), await loadRun([head], quiet)]
  const warnings = alignNames(runs).map((finding) => wordFinding(finding).message)
  const { benchmarks } = compareBenchmarks(runs[0], runs[1], new Gate({}))
  return { verdicts: Object.fromEntries(benchmarks.map(({ name, verdict }) => [name, verdict])), warnings }
}

export const judge = (base, head) => judgePaths(stored(base), stored(head))

export async function exportPath(path, format) {
  const warnings = []
  const { benchmarks } = await loadRun([path], quiet)
  return { text: BENCHMARK_FORMATS[format](benchmarks, (message) => warnings.push(message)), warnings }
}

/** Eight close result lines for each benchmark, from its microseconds. */
export const goLines = (times, pkg?) =>
  (pkg ? `pkg: ${pkg}\n` : '') +
  Object.entries(times)
    .flatMap(([name, micros]) => range(8).map((i) => `Benchmark${name}\t1000\t${micros * 1000 + i} ns/op\n`))
    .join('')

/** `--outputJson`, from `[path of the root, path in it, benchmark, milliseconds]`. */
export const vitest4 = (...results) =>
  JSON.stringify({
    files: results.map(([root, file, name, mean, id]) => ({
      filepath: `${root}/${file}`,
      groups: [{ fullName: file, benchmarks: [{ id, name, mean, sampleCount: 100 }] }],
    })),
  })

/** The JSON reporter, from `[path, milliseconds]`. Each file has "g > t > p", which fails without a time. */
export const vitest5 = (...results) =>
  JSON.stringify({
    testResults: results.map(([name, mean]) => ({
      name,
      assertionResults: [
        {
          ancestorTitles: ['g'],
          title: 't',
          fullName: 'g t',
          status: mean ? 'passed' : 'failed',
          benchmarks: mean
            ? [{ name: 'g > t', tasks: [{ name: 'p', latency: { mean, samplesCount: 100 } }] }]
            : [],
        },
      ],
    })),
  })

/** `--export-json`, from `[command, seconds, other fields]`, with eight close runs each. */
export const hyperfine = (...results) =>
  JSON.stringify({
    results: results.map(([command, time, rest]) => ({
      command,
      times: range(8).map((i) => time + i / 1e4),
      ...rest,
    })),
  })
