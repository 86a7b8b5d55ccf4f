import type { Group } from '../host.js'

/** A file, a suite, a test or a benchmark. */
interface Collected<Task> {
  name: string
  mode: string
  meta: { benchmark?: boolean }
  tasks?: Task[]
}

/** What Vitest 2 to 4 run of a suite, with their full names and their groups. A suite's suites come before its own benchmarks. */
export function suiteBenchmarks<Task extends Collected<Task>>(
  { tasks = [] }: Task,
  path: string,
): [name: string, Task, Group][] {
  const active = tasks.filter(({ mode }) => mode === 'run' || mode === 'queued')
  return [
    ...active.flatMap((task) => (task.meta.benchmark ? [] : suiteBenchmarks(task, `${path} > ${task.name}`))),
    ...active
      .filter(({ meta }) => meta.benchmark)
      .map((task): [string, Task, Group] => [`${path} > ${task.name}`, task, { holder: tasks, name: path }]),
  ]
}

/** What leads the names of a file's benchmarks. */
export function fileName(project: string | undefined, file: string): string {
  return project ? `${project} > ${file}` : file
}
