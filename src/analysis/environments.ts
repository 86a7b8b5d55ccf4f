import { listedNames } from '../text/lists.js'
import type { Benchmark, Environment } from './measurements.js'

/** How the machines and runtimes of two sets of recordings differ, as far as both say. */
export function environmentChanges(before: Environment[], after: Environment[]): string[] {
  return (['machine', 'runtime'] as const).flatMap((key) => {
    const [from, to] = [before, after].map((side) =>
      [...new Set(side.flatMap((environment) => environment[key] ?? []))].sort().join(' and '),
    )
    return from === to || from === '' || to === '' ? [] : [`the ${key} changed from ${from} to ${to}`]
  })
}

/** A warning where one benchmark's processes ran different commits, as appending across a change leaves them. */
export function mixedCommits(side: string, benchmarks: Benchmark[]): string[] {
  const names = benchmarks
    .filter(
      ({ replicates }) => new Set(replicates.flatMap(({ environment }) => environment.commit ?? [])).size > 1,
    )
    .map(({ name }) => name)
  return names.length === 0
    ? []
    : [
        `the ${side} has processes of several commits for ${listedNames(names)}; record each commit into an empty folder`,
      ]
}
