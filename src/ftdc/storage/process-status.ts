import { readFileSync } from 'node:fs'

/** What Linux says of a process: its state, when it started, and the core that it last ran on. It throws elsewhere. */
export function processStatus(pid: number): { state: string; started: string; core: string } {
  // The command's name comes before these, in brackets, and may hold spaces and brackets itself.
  const fields = readFileSync(`/proc/${pid}/stat`, 'latin1').split(') ').at(-1)?.split(' ') ?? []
  return { state: fields[0], started: fields[19], core: fields[36] }
}
