import type { ComparisonDetails, ComparisonFinding } from './findings/comparison.js'
import type { Benchmark, Environment } from './measurements.js'

type EnvironmentChange = ComparisonDetails['environment-changed']

/** How the machines and runtimes of two sets of recordings differ, as far as both say. */
export function environmentChanges(before: Environment[], after: Environment[]): EnvironmentChange[] {
  return (['machine', 'runtime'] as const).flatMap((part) => {
    const [from, to] = [before, after].map((side) =>
      [...new Set(side.flatMap((environment) => environment[part] ?? []))].sort(),
    )
    return from.length === 0 || to.length === 0 || from.join() === to.join() ? [] : [{ part, from, to }]
  })
}

/** Finds the benchmarks whose processes ran different commits, as appending across a change leaves them. */
export function mixedCommits(side: 'base' | 'head', benchmarks: Benchmark[]): ComparisonFinding[] {
  const names = benchmarks
    .filter(
      ({ replicates }) => new Set(replicates.flatMap(({ environment }) => environment.commit ?? [])).size > 1,
    )
    .map(({ name }) => name)
  return names.length === 0 ? [] : [{ code: 'mixed-commits', side, names }]
}

/** As in "the runtime changed from node 20.19.0 to node 24.1.0". */
export function describeChange({ part, from, to }: EnvironmentChange): string {
  return `the ${part} changed from ${from.join(' and ')} to ${to.join(' and ')}`
}
