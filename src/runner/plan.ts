// Sorts what the scripts and commands hold into units, and chooses among them.
import { groupBy } from '../interchange/groups.js'
import { type Arm, comparedIn, type Unit } from './arms.js'
import { counterpartOf, type Program, requestNamesOf, type Script } from './programs.js'

/** Matches the sides' subjects by name. A name that two scripts of one side use is led by the script's path. */
export function planUnits(programs: Program[], sameScripts: boolean): Unit[] {
  const shared = sharedNames(programs)
  const arms = programs.flatMap((program): Arm[] => {
    const stored = (name: string): string => (shared.has(name) ? `${program.path} > ${name}` : name)
    if (program.kind === 'server')
      return (program.failure ? [] : program.load.requests).map((request) => ({
        kind: 'server',
        program,
        request,
        benchmarks: [request.name],
      }))
    if (program.reported !== undefined) {
      const { figures } = program.reported
      const own = { figures, benchmarks: figures.map(({ name }) => stored(name)) }
      if (figures.length === 0) return []
      return [
        program.kind === 'command'
          ? { kind: 'command', program, ...own }
          : { kind: 'reported', program, ...own },
      ]
    }
    if (program.kind === 'command')
      return program.failure ? [] : [{ kind: 'command', program, benchmarks: [program.path] }]
    const { tasks, recorded, unstable } = program
    if (recorded !== undefined)
      return [{ kind: 'loop', program, recorded, benchmarks: recorded.names.map(stored) }]
    const names = sameScripts ? namesInHead(program, counterpartOf(program, programs)) : tasks
    return tasks.flatMap((task, i) =>
      unstable.includes(task) ? [] : { kind: 'task', program, task, benchmarks: [stored(names[i])] },
    )
  })
  const nameOf = (arm: Arm): string =>
    arm.kind === 'task' || arm.kind === 'server' ? arm.benchmarks[0] : arm.program.path
  const units = groupBy(arms, (arm) => `${arm.kind} ${nameOf(arm)}`)
  return [...units.values()].map((own) => ({ name: nameOf(own[0]), arms: own }))
}

/** The names of tasks, recordings and figures that one side has more than once. */
function sharedNames(programs: Program[]): Set<string> {
  const namesOf = (program: Program): string[] =>
    program.reported?.figures.map(({ name }) => name) ??
    (program.kind === 'script' ? (program.recorded?.names ?? program.tasks) : requestNamesOf(program))
  const uses = programs.flatMap((program) =>
    namesOf(program).map((name) => ({ role: program.side.role, name })),
  )
  const repeats = [...groupBy(uses, ({ role, name }) => role + name).values()].filter(
    ({ length }) => length > 1,
  )
  return new Set(repeats.map(([{ name }]) => name))
}

/**
 * Pairs a renamed task of the base with the head's task at the same position, where both have as many. A script may
 * put a version into its names.
 */
function namesInHead({ side, tasks }: Script, counterpart: Script | undefined): string[] {
  if (side.role === 'head' || counterpart?.tasks.length !== tasks.length) return tasks
  const [own, others] = [new Set(tasks), new Set(counterpart.tasks)]
  return tasks.map((task, i) =>
    others.has(task) || own.has(counterpart.tasks[i]) ? task : counterpart.tasks[i],
  )
}

export function filterUnits(units: Unit[], filters: string[]): Unit[] {
  if (filters.length === 0) return units
  const isWanted = (text: string): boolean => filters.some((filter) => matches(text, filter))
  // A program prints all its figures anyway, but only those that are wanted are judged.
  const narrowed = (arm: Arm): Arm => {
    if (!('figures' in arm) || isWanted(arm.program.path)) return arm
    const figures = arm.figures?.filter((_, i) => isWanted(arm.benchmarks[i]))
    return figures ? { ...arm, figures, benchmarks: arm.benchmarks.filter(isWanted) } : arm
  }
  return units
    .filter(({ name, arms }) =>
      [name, ...arms.flatMap(({ program, benchmarks }) => [program.path, ...benchmarks])].some(isWanted),
    )
    .map(({ name, arms }) => ({
      name,
      arms: arms.map(narrowed).filter(({ benchmarks }) => benchmarks.length > 0),
    }))
}

/**
 * Deals the units out to `count` shards by name, so that every job of a matrix arrives at the same split. Each of the
 * `groups` stays together.
 */
export function shardsOf(units: Unit[], count: number, groups: Iterable<Unit[]> = []): Unit[][] {
  const firsts = new Map([...groups].flatMap((group) => group.map((unit) => [unit, group[0]])))
  const nameOf = (unit: Unit): string => (firsts.get(unit) ?? unit).name
  const places = new Map([...new Set(units.map(nameOf))].sort().map((name, i) => [name, i % count]))
  const shards = groupBy(units, (unit) => places.get(nameOf(unit)))
  return Array.from({ length: Math.min(count, places.size) }, (_, i) => shards.get(i) ?? [])
}

/** Whether a unit will give a ratio, as far as the survey shows. */
export function canCompare(unit: Unit): boolean {
  const throws = (arm: Arm): boolean => arm.kind === 'task' && arm.program.throwing.includes(arm.task)
  return (
    comparedIn(unit).length > 0 && !unit.arms.some((arm) => arm.program.side.role === 'base' && throws(arm))
  )
}

function matches(text: string, filter: string): boolean {
  try {
    return text.includes(filter) || new RegExp(filter).test(text)
  } catch {
    return false
  }
}
