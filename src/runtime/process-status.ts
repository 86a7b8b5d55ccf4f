import { readFileSync } from 'node:fs'
import { isGranted } from './permissions.js'

/** Linux counts CPU time in hundredths of a second, whatever the kernel's own tick. */
export const TICK_MS = 10

export interface ProcessStatus {
  state: string
  /** The ids of its parent and of its process group. */
  parent: number
  group: number
  started: string
  /** The one that it last ran on. */
  core: string
  cpuMs: number
  /** That of its children that have ended, with theirs. */
  childrenCpuMs: number
}

/** What Linux says of a process. It throws elsewhere. */
export function processStatus(pid: number): ProcessStatus {
  // The command's name comes before these, in brackets, and may hold spaces and brackets itself.
  const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1)?.split(' ') ?? []
  const cpuAt = (user: number): number => TICK_MS * (Number(fields[user]) + Number(fields[user + 1]))
  return {
    state: fields[0],
    parent: Number(fields[1]),
    group: Number(fields[2]),
    started: fields[19],
    core: fields[36],
    cpuMs: cpuAt(11),
    childrenCpuMs: cpuAt(13),
  }
}

/** When a live process started, where Linux tells. */
export function startOf(pid: number): string | undefined {
  if (!isGranted({ name: 'read', path: '/proc' })) return undefined
  try {
    const { state, started } = processStatus(pid)
    return state === 'Z' ? undefined : started
  } catch {
    return undefined
  }
}
