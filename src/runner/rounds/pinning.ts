import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { promisify } from 'node:util'
import { processStatus } from '../../runtime/process-status.js'
import type { Context } from '../context.js'

/**
 * Puts some threads, one of each process, on one core, so that they meet the same cache, clock speed and
 * neighbour. The threads that they have already started stay free. It returns why not, where it cannot.
 */
export async function pinTogether(pids: number[]): Promise<string | undefined> {
  if (process.platform !== 'linux') return 'this system has no way to pin a process'
  try {
    // Where the system has put the first is a core that it may use, and likely an idle one.
    const { core } = processStatus(pids[0])
    await Promise.all(pids.map((pid) => pinTo(core, pid)))
    return undefined
  } catch (error) {
    const { code, path } = error as NodeJS.ErrnoException
    return code === 'ENOENT' && path === 'taskset' ? 'taskset is not installed' : 'the system refused it'
  }
}

export async function pinTo(core: string, thread: number): Promise<void> {
  await promisify(execFile)('taskset', ['-p', '-c', core, String(thread)])
}

/** The cores that this process may use. Only Linux tells. */
export function allowedCores(): number[] {
  if (process.platform !== 'linux') return []
  const list = /^Cpus_allowed_list:\s*(.+)/m.exec(readFileSync('/proc/self/status', 'latin1'))?.[1]
  return (list?.split(',') ?? []).flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number)
    return Array.from({ length: last - first + 1 }, (_, i) => first + i)
  })
}

/** Says that a unit's processes do not share a core, once in a run for each cause. */
export function noticeUnpinned(name: string, cause: string | undefined, context: Context): void {
  const said = context.shared(causesSaid)
  if (cause === undefined || said.has(cause)) return
  said.add(cause)
  context.onNotice(`${name} is not pinned to a core, so expect more noise: ${cause}`)
}

function causesSaid(): Set<string> {
  return new Set()
}
