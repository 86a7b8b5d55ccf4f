// The worker that records a benchmark and the reporter that misses it must give it the same name.
import { TaskNames } from '../../names.js'
import type { VitestTask } from './host.js'

/** What leads the names of a file's benchmarks. */
export function fileName(project: string | undefined, file: string): string {
  return project ? `${project} > ${file}` : file
}

/** Vitest 5 runs a project's benchmarks in a copy of it, whose name ends in "(bench)". */
export function ownProjectName(copy: string | undefined): string | undefined {
  return copy?.replace(/ ?\(?bench\)?$/, '')
}

/** The full names of the benchmarks that Vitest 2 to 4 will run of a file, in its order. */
export function benchmarkNames(file: VitestTask, name: string): string[] {
  const names = new TaskNames()
  return benchmarksIn(file, name).map((each) => names.next(undefined, each))
}

/** Vitest runs a suite's suites before its own benchmarks. */
function benchmarksIn({ tasks = [] }: VitestTask, path: string): string[] {
  const active = tasks.filter(({ mode }) => mode === 'run' || mode === 'queued')
  const isBenchmark = ({ meta }: VitestTask): boolean => 'benchmark' in meta && Boolean(meta.benchmark)
  return [
    ...active.flatMap((task) => (isBenchmark(task) ? [] : benchmarksIn(task, `${path} > ${task.name}`))),
    ...active.filter(isBenchmark).map(({ name }) => `${path} > ${name}`),
  ]
}
