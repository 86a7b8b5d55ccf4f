import type { Script } from './script.js'

/** One side's part in a unit. Without `task`, the script records for itself, or is a command. */
export interface UnitSide {
  script: Script
  task?: string
}

/** What is scheduled as one: a task, a script that records for itself, or a command, on each side that has it. */
export interface Unit {
  name: string
  members: UnitSide[]
}

export interface Choice {
  /** Keeps what matches any of these, in its name or its script's path. */
  filters: string[]
  /** Counted from 1. */
  shard?: { index: number; count: number }
}

/** Matches the sides' tasks by name. A name that two scripts of one side use is led by the script's path. */
export function planUnits(scripts: Script[], sameScripts: boolean): Unit[] {
  const seen = new Set<string>()
  const ambiguous = new Set<string>()
  for (const { side, tasks } of scripts) {
    for (const task of tasks) {
      if (seen.has(side.role + task)) ambiguous.add(task)
      seen.add(side.role + task)
    }
  }
  const units = new Map<string, UnitSide[]>()
  const add = (name: string, member: UnitSide): void =>
    void units.set(name, [...(units.get(name) ?? []), member])
  for (const script of scripts) {
    if (script.recorded !== undefined || (script.isCommand && !script.failure)) add(script.path, { script })
    const names = sameScripts ? namesInHead(script, counterpartOf(script, scripts)) : script.tasks
    for (const [i, name] of names.entries())
      add(ambiguous.has(name) ? `${script.path} > ${name}` : name, { script, task: script.tasks[i] })
  }
  return [...units].map(([name, members]) => ({ name, members }))
}

/** The same script on the other side. */
export function counterpartOf({ side, path, start }: Script, scripts: Script[]): Script | undefined {
  const counterparts = scripts.filter((other) => other.side !== side && other.path === path)
  return counterparts.find((other) => other.start?.variant === start?.variant) ?? counterparts[0]
}

/**
 * One script can give a task another name on each side, as where it puts a version into it. With as many
 * tasks on both, one that only the base names is the one that only the head names in its place.
 */
function namesInHead({ side, tasks }: Script, counterpart: Script | undefined): string[] {
  if (side.role === 'head' || counterpart?.tasks.length !== tasks.length) return tasks
  return tasks.map((task, i) =>
    counterpart.tasks.includes(task) || tasks.includes(counterpart.tasks[i]) ? task : counterpart.tasks[i],
  )
}

export function filterUnits(units: Unit[], filters: string[]): Unit[] {
  if (filters.length === 0) return units
  return units.filter(({ name, members }) => {
    const texts = [name, ...members.flatMap(({ script }) => [script.path, ...(script.recorded?.names ?? [])])]
    return filters.some((filter) => texts.some((text) => matches(text, filter)))
  })
}

/** Deals the units out by name, so that every job of a matrix arrives at the same split. */
export function shardUnits(units: Unit[], shard: Choice['shard']): Unit[] {
  if (shard === undefined) return units
  const names = units.map(({ name }) => name).sort()
  return units.filter(({ name }) => names.indexOf(name) % shard.count === shard.index - 1)
}

function matches(text: string, filter: string): boolean {
  try {
    return text.includes(filter) || new RegExp(filter).test(text)
  } catch {
    return false
  }
}
