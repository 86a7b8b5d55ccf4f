// Which units are rivals: the tasks of a group, or the commands.
import { numbered } from '../../harnesses/names.js'
import { groupBy } from '../../interchange/groups.js'
import type { Unit } from '../arms.js'
import { type Program, type Script, scriptsAmong } from '../programs.js'

const COMMANDS = 'commands'

/** The groups that have two or more of `units`, by name. The names follow from the `programs`, whatever is filtered. */
export function groupsOf(units: Unit[], programs: Program[]): Map<string, Unit[]> {
  const names = groupNames(scriptsAmong(programs))
  const groups = groupBy(units, ({ arms: [arm] }) => {
    if (arm.kind === 'task') return names.get(arm.program)?.get(arm.task)
    return arm.kind === 'command' ? COMMANDS : undefined
  })
  return new Map(
    [...groups].flatMap(([name, own]) => (name !== undefined && own.length > 1 ? [[name, own]] : [])),
  )
}

/** By script and task, the name of its group. A name that is used elsewhere too is led by the script's path. */
function groupNames(scripts: Script[]): Map<Script, Map<string, string>> {
  const all = scripts.flatMap((script) => groupsIn(script).map((group) => ({ script, ...group })))
  const names = new Map(scripts.map((script) => [script, new Map<string, string>()]))
  for (const [name, alike] of groupBy(all, (group) => group.name)) {
    const byScript = groupBy(alike, ({ script }) => script)
    const isShared = byScript.size > 1 || name === COMMANDS
    for (const [script, own] of byScript)
      for (const [i, { tasks }] of own.entries())
        for (const task of tasks)
          names.get(script)?.set(task, numbered(isShared ? `${script.path} > ${name}` : name, i + 1))
  }
  return names
}

/** A script's tasks by their group's name, then by the bench or block that holds them, and then by their arguments. */
function groupsIn({ path, tasks, groups }: Script): { name: string; tasks: string[] }[] {
  return [...groupBy(tasks, (task) => groups.get(task)?.name || path)].flatMap(([name, named]) =>
    divide(named, (task) => groups.get(task)?.id).flatMap((held) => {
      const parts = divide(held, (task) => groups.get(task)?.args)
      return parts.map((part) => {
        const args = parts.length > 1 && groups.get(part[0])?.args
        return { name: args ? `${name} (${args})` : name, tasks: part }
      })
    }),
  )
}

/** Divides `tasks` by a key, unless that leaves each alone: the key is then what tells the rivals apart. */
function divide(tasks: string[], keyOf: (task: string) => string | undefined): string[][] {
  const parts = [...groupBy(tasks, keyOf).values()]
  return parts.length === tasks.length ? [tasks] : parts
}
