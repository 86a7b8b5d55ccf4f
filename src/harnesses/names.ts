import { uniqueId } from '../runtime/ids.js'

/** A task's name as a benchmark: its bench's name and its own. */
export function benchmarkName(bench: string | undefined, task: string): string {
  return (bench ? `${bench} > ${task}` : String(task)) || 'unnamed'
}

/** A name that is given again gets a number. */
export function numbered(name: string, count: number): string {
  return count === 1 ? name : `${name} #${count}`
}

/** Names the tasks of one thread. */
export class TaskNames {
  private readonly counts: Map<string, number> = new Map()

  next(bench: string | undefined, task: string): string {
    const name = benchmarkName(bench, task)
    const count = (this.counts.get(name) ?? 0) + 1
    this.counts.set(name, count)
    return numbered(name, count)
  }
}

/** A file name that recalls the benchmark, is safe on every system, and is no other recording's. */
export function fileStem(name: string, id: string = uniqueId()): string {
  const safe = name.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '')
  return `${[...safe].slice(0, 50).join('') || 'task'}-${id}`
}
