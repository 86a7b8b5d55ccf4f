import type { Environment } from './measurements.js'

/** How the machines and runtimes of two sets of recordings differ, as far as both say. */
export function environmentChanges(before: Environment[], after: Environment[]): string[] {
  return (['machine', 'runtime'] as const).flatMap((key) => {
    const [from, to] = [before, after].map((side) =>
      [...new Set(side.flatMap((environment) => environment[key] ?? []))].sort().join(' and '),
    )
    return from === to || from === '' || to === '' ? [] : [`the ${key} changed from ${from} to ${to}`]
  })
}
