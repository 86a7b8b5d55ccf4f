import type { Benchmark } from '../analysis/measurements.js'
import { requireKnown, unitsIn } from '../analysis/metrics.js'
import {
  compareBenchmarks,
  type Judgement,
  resultsOf,
  unusedPatterns,
} from '../analysis/verdicts/comparison.js'
import { Gate, type GateOptions } from '../analysis/verdicts/gate.js'
import { type ReadOptions, warnerOf } from '../ftdc/reader.js'
import { alignNames } from '../interchange/align.js'
import { InputError } from '../runtime/input-error.js'
import { listedNames } from '../text/lists.js'
import { loadRun } from './load.js'
import { withStoredCauses } from './profiles.js'

export interface CompareOptions extends GateOptions, ReadOptions {
  /** Compare the one benchmark of each side, whatever their names. */
  ignoreNames?: boolean
}

/** The comparison, with what each side holds. */
export async function compareRuns(
  base: string,
  head: string,
  options: CompareOptions,
): Promise<Judgement & { before: Benchmark[]; after: Benchmark[] }> {
  const gate = new Gate(options)
  const runs = [await loadRun([base], options), await loadRun([head], options)]
  for (const message of options.ignoreNames ? [] : alignNames(runs)) runs[1].findings.push({ message })
  const [before, after] = runs.map(({ benchmarks }) => benchmarks)
  const contents = `${base} has ${listNames(before)}, and ${head} has ${listNames(after)}`
  requireKnown(gate.metrics, unitsIn([...before, ...after].flatMap(({ replicates }) => replicates)))
  const oneEach = before.length === 1 && after.length === 1
  if (options.ignoreNames) {
    if (!oneEach) throw new InputError(`names can be ignored only with one benchmark a side: ${contents}`)
    before[0].name = after[0].name
  }
  const judgement = compareBenchmarks(runs[0], runs[1], gate)
  requireCompared(
    judgement,
    contents + (oneEach ? '; record both under one name, or pass --ignore-names' : ''),
  )
  for (const warning of unusedPatterns(judgement)) warnerOf(options)(warning)
  const sides = { base: { path: base, benchmarks: before }, head: { path: head, benchmarks: after } }
  return { ...(await withStoredCauses(judgement, sides, warnerOf(options))), before, after }
}

/** Throws where a comparison has compared nothing. `contents` says what the sides hold instead. */
export function requireCompared({ comparison, metrics }: Judgement, contents: string): void {
  const { benchmarks, passed } = comparison
  const common = benchmarks.filter(({ base, head }) => base !== null && head !== null)
  const anyFailed = benchmarks.some(({ verdict }) => verdict === 'failed')
  if (common.length === 0 && !anyFailed) throw new InputError(`no benchmark in common: ${contents}`)
  if (!passed || anyFailed || common.some(({ sameCode }) => sameCode)) return
  const results = common.flatMap((benchmark) =>
    resultsOf(benchmark, metrics).map((result) => ({ ...result, name: benchmark.name })),
  )
  for (const metric of metrics) {
    const own = results.filter((result) => result.metric === metric)
    if (own.length > 0 && own.every(({ ratio }) => ratio === null)) {
      const [{ name, reason }] = own
      const noticed = comparison.warnings.filter((warning) => warning.startsWith(`${name}: `))
      throw new InputError([`nothing to compare: for "${name}", ${reason}`, ...noticed].join('. '))
    }
  }
}

function listNames(benchmarks: Benchmark[]): string {
  return listedNames(benchmarks.map(({ name }) => name)) || 'none'
}
