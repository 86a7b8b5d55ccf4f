import type { VitestError, VitestTask } from './host.js'
import type { JournalEntry } from './journal.js'
import { benchmarkNames } from './naming.js'

export interface Failure {
  name: string
  cause: string
}

export interface FileOutcome {
  name: string
  /** Absent where Vitest never began the file. */
  task: VitestTask | undefined
  /** What was thrown while it ran, and not caught. */
  uncaught: VitestError[]
}

const ENDED: string[] = ['pass', 'fail', 'skip', 'todo']

export function hasEnded(file: VitestTask | undefined): boolean {
  return ENDED.includes(file?.result?.state ?? file?.mode ?? '')
}

/** The first line of an error's message, and of its cause's: Vitest wraps the death of a worker. */
export function describeError(error: VitestError): string {
  const line = (text: unknown): string => String(text).split('\n')[0]
  const cause = error?.cause?.message
  return `${line(error?.message ?? error)}${cause ? ` (${line(cause)})` : ''}`
}

/**
 * What failed in a file and is not stored yet: the file itself, its suites and tests, and the benchmarks that
 * never ran. `stop` is an error that belongs to no file, and so may be what stopped this one.
 */
export function failuresOf(
  { name, task, uncaught }: FileOutcome,
  journal: JournalEntry[],
  stop: VitestError | undefined,
): Failure[] {
  const stored = journal.filter((entry) => entry.name.startsWith(`${name} > `))
  const isNew = (error: VitestError): boolean =>
    !stored.some((entry) => entry.error !== undefined && entry.error === (error?.message ?? String(error)))
  const thrown = [...(task ? errorsIn(task, name) : []), ...uncaught.map((error) => ({ name, error }))]
  const failures = thrown
    .filter(({ error }) => isNew(error))
    .map(({ name: where, error }) => ({ name: where, cause: `threw: ${describeError(error)}` }))
  const reason = thrown[0]?.error ?? stop
  const since = reason === undefined ? '' : `: ${describeError(reason)}`
  if (!hasEnded(task)) failures.push({ name, cause: `Vitest stopped before the file's end${since}` })
  for (const benchmark of task ? benchmarkNames(task, name) : []) {
    if ((thrown.length > 0 || !hasEnded(task)) && !stored.some((entry) => entry.name === benchmark))
      failures.push({ name: benchmark, cause: `its file stopped before it was measured${since}` })
  }
  return failures.filter((failure, i) => failures.findIndex((other) => other.name === failure.name) === i)
}

function errorsIn({ result, tasks = [] }: VitestTask, name: string): { name: string; error: VitestError }[] {
  // A test that passed on a retry keeps its errors.
  const errors = result?.state === 'fail' ? (result.errors ?? []) : []
  return [
    ...errors.map((error) => ({ name, error })),
    ...tasks.flatMap((task) => errorsIn(task, `${name} > ${task.name}`)),
  ]
}
