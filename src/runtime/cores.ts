// The cores that this process really has.
import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { posix } from 'node:path'

type Read = (path: string) => string | undefined

const CGROUPS = '/sys/fs/cgroup'

/** The ids of the cores that this process may use. Only Linux tells. */
export function allowedCores(read: Read = readIfThere): number[] {
  const list = /^Cpus_allowed_list:\s*(.+)/m.exec(read('/proc/self/status') ?? '')?.[1]
  return (list?.split(',') ?? []).flatMap((range) => {
    const [first, last = first] = range.split('-').map(Number)
    return Array.from({ length: last - first + 1 }, (_, i) => first + i)
  })
}

/** How many cores this process can keep busy, given its affinity and the CPU quotas of its control groups. */
export function usableCores(read: Read = readIfThere): number {
  const quotas = (read('/proc/self/cgroup') ?? '').split('\n').flatMap((line) => {
    const [, controllers, path] = /^\d+:(.*?):(\/.*)$/.exec(line) ?? []
    if (path === undefined || (controllers !== '' && !controllers.split(',').includes('cpu'))) return []
    // In a container, the groups above its own are not there, and its own is at the top.
    const groups = path
      .split('/')
      .map((_, i, parts) => posix.join(CGROUPS, controllers, ...parts.slice(0, i + 1)))
    return groups.map((group) => quotaOf(group, read))
  })
  return Math.max(1, Math.floor(Math.min(allowedCores(read).length || availableParallelism(), ...quotas)))
}

/** In cores, by the files of either version of control groups. */
function quotaOf(group: string, read: Read): number {
  const text =
    read(`${group}/cpu.max`) ?? `${read(`${group}/cpu.cfs_quota_us`)} ${read(`${group}/cpu.cfs_period_us`)}`
  const [quota, period] = text.split(/\s+/).map(Number)
  return quota > 0 && period > 0 ? quota / period : Infinity
}

function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'latin1')
  } catch {
    return undefined
  }
}
