// The worker that records a benchmark and the reporter that misses it must give it the same name.

import { TaskNames } from '../../names.js'
import { suiteBenchmarks } from '../benchmarks.js'
import type { VitestTask } from './host.js'

/** Vitest 5 runs a project's benchmarks in a copy of it, whose name ends in "(bench)". */
export function ownProjectName(copy: string | undefined): string | undefined {
  return copy?.replace(/ ?\(?bench\)?$/, '')
}

/** The full names of the benchmarks that Vitest 2 to 4 will run of a file, in its order. */
export function benchmarkNames(file: VitestTask, name: string): string[] {
  const names = new TaskNames()
  return suiteBenchmarks(file, name).map(([each]) => names.next(undefined, each))
}
