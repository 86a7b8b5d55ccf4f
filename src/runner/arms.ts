// What a round measures. An arm is one subject in one tree, and a unit is the arms that are measured together.
import type { HttpRequest } from '../config/requests.js'
import type { Command, Script, Server } from './programs.js'
import type { Side } from './side.js'
import type { ScriptRecordings } from './subjects/loop/recordings.js'
import type { Figure } from './subjects/reported/figures.js'

interface Named {
  /** The names under which its measurements are stored. */
  benchmarks: string[]
}

/** A harness's task, whose calls the runner makes. */
export interface TaskArm extends Named {
  kind: 'task'
  program: Script
  task: string
}

/** A script that uses recorders itself. Its `benchmarks` are in the order of the names that it recorded. */
export interface LoopArm extends Named {
  kind: 'loop'
  program: Script
  recorded: ScriptRecordings
}

/** A script that times itself. Each of its `benchmarks` is one of the `figures` that it reports. */
export interface ReportedArm extends Named {
  kind: 'reported'
  program: Script
  figures: Figure[]
}

/** With `figures`, its benchmarks are those, and not its wall time. */
export interface CommandArm extends Named {
  kind: 'command'
  program: Command
  figures?: Figure[]
}

/** One request to a server. */
export interface ServerArm extends Named {
  kind: 'server'
  program: Server
  request: HttpRequest
}

export type Arm = TaskArm | LoopArm | ReportedArm | CommandArm | ServerArm

/** What is scheduled as one: a subject's sides, or a group's rivals. Its arms are of one kind, in no order. */
export interface Unit<Kind extends Arm = Arm> {
  name: string
  arms: Kind[]
}

export function armOn<Kind extends Arm>({ arms }: Unit<Kind>, role: Side['role']): Kind | undefined {
  return arms.find(({ program }) => program.side.role === role)
}

/** The two arms that a verdict compares, where the unit has both. */
export function contrastOf<Kind extends Arm>(unit: Unit<Kind>): [base: Kind, head: Kind] | undefined {
  const [base, head] = [armOn(unit, 'base'), armOn(unit, 'head')]
  return base && head && [base, head]
}

/** The benchmarks that both sides of a unit have. */
export function comparedIn(unit: Unit): string[] {
  const [base, head] = contrastOf(unit) ?? []
  return head?.benchmarks.filter((name) => base?.benchmarks.includes(name)) ?? []
}
