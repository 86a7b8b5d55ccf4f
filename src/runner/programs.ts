// The scripts, commands and server of a side, with what one run of each showed.
import { resolve } from 'node:path'
import type { Failure, Idleness } from '../analysis/findings/run.js'
import type { ServerLoad } from './config.js'
import { mergeTraces, type ScriptTrace } from './discovery/trace.js'
import type { Launch } from './launch.js'
import type { Report, TaskGroup, TimingReport } from './protocol.js'
import type { ScriptFailure } from './script-failure.js'
import type { Side } from './side.js'
import type { ScriptRecordings } from './subjects/loop/recordings.js'
import type { Reading } from './subjects/reported/figures.js'

interface Discovered {
  side: Side
  /** A script's path from the side's folder, or a command's text. */
  path: string
  trace: ScriptTrace
  /** How long it took to learn all this. */
  spentMs: number
  failure?: ScriptFailure
  /** Set where its benchmarks are the figures that it reports. */
  reported?: Reading
}

export interface Script extends Discovered, Launch {
  kind: 'script'
  tasks: string[]
  /** By task, where its harness has groups. */
  groups: Map<string, TaskGroup>
  /** The tasks that had another name in a second process. */
  unstable: string[]
  /** The tasks that threw at their first call. */
  throwing: string[]
  /** The tasks that gave their own duration at that call. */
  stating: string[]
  /** The tasks that left work pending at that call. */
  pending: Extract<Report, { type: 'probe-pending' }>[]
  /** The names that several of its tasks have, with how many each. */
  repeated: Map<string, number>
  skipped: Extract<Report, { type: 'skipped' }>[]
  /** The time of day at which it came to its first task. */
  firstTaskAt?: number
  recorded?: ScriptRecordings
  /** What it did to time itself. */
  timing?: TimingReport
  /** What a script with tasks recorded for itself, which is not measured. */
  alsoRecorded?: string[]
  /** What it caught and printed, before it exited with 0. */
  printedError?: ScriptFailure
  /** How it exited after its tasks, where that is taken for its own verdict on their placeholders. */
  ownGate?: Failure
  /** Set where its processes must not be alive together with the other side's. */
  whole?: boolean
  /** Why it is refused as a file of a harness that is not known. */
  unknown?: Idleness
}

export interface Command extends Discovered {
  kind: 'command'
  /** A shell command to run before each execution. */
  prepare?: string
  /** What it printed, where its wall time is judged and that is short enough to follow. */
  printed?: { digest: string; hasFigures: boolean }
}

/** An HTTP server. Its `path` is the command that starts it. */
export interface Server extends Discovered {
  kind: 'server'
  /** A shell command to run before each start. */
  prepare?: string
  load: ServerLoad
  /** Whether a Node process answers its requests. */
  isNode?: boolean
  /** Whether it connects to another program, such as a database, or may do so unseen. */
  connects?: boolean
  /** Whether it keeps a core busy without any request. */
  restless?: boolean
  /** Set where it must not be alive together with the other side's. */
  whole?: boolean
}

export type Program = Script | Command | Server

/** A script of which nothing is known yet. */
export function emptyScript(given: Launch): Script {
  const { side, path, needs, typescript, start, redirect, nodeOptions, args, env, cwd } = given
  const launch = { side, path, needs, typescript, start, redirect, nodeOptions, args, env, cwd }
  const found = {
    tasks: [],
    groups: new Map(),
    unstable: [],
    throwing: [],
    stating: [],
    pending: [],
    repeated: new Map(),
    skipped: [],
  }
  return { kind: 'script', ...launch, ...found, trace: mergeTraces([]), spentMs: 0 }
}

export function scriptsAmong(programs: Program[]): Script[] {
  return programs.filter((program) => program.kind === 'script')
}

export function requestNamesOf(program: Program): string[] {
  return program.kind === 'server' ? program.load.requests.map(({ name }) => name) : []
}

/** Whether a script neither failed nor has anything to measure. */
export function isIdle({ tasks, recorded, reported, failure }: Script): boolean {
  return tasks.length === 0 && recorded === undefined && !reported?.figures.length && failure === undefined
}

/** The same script or command on the other side. */
export function counterpartOf<Kind extends Program>(program: Kind, all: Program[]): Kind | undefined {
  const { kind, side, path } = program
  const others = all.filter((other) => other.kind === kind && other.side !== side && other.path === path)
  const variantOf = (each: Program): string | undefined =>
    each.kind === 'script' ? each.start?.variant : undefined
  return (others.find((other) => variantOf(other) === variantOf(program)) ?? others[0]) as Kind | undefined
}

/** A script's file, unless it holds code under test. A command has none. */
export function benchmarkFileOf(program: Program): string[] {
  return program.kind === 'script' && !program.start?.isLibrary
    ? [resolve(program.side.cwd, program.path)]
    : []
}
