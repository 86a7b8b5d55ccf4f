// What a run is asked to do, with every default filled in.
import { requireKnown } from '../analysis/metrics.js'
import { Gate } from '../analysis/verdicts/gate.js'
import { type HttpRequest, parseRequest } from '../config/requests.js'
import { gateOptions, type Settings } from '../config/settings.js'
import type { Traffic } from '../load/driver.js'
import type { IfExists } from '../recordings/output-folder.js'
import { currentRuntime } from '../runtime/identity.js'
import { InputError } from '../runtime/input-error.js'
import { portable } from './discovery/find-scripts.js'

const DEFAULT_TIMEOUT_MS = 60_000

/** By default, the milliseconds after which a request is an error, and the requests at once. */
const REQUESTS = { timeoutMs: 10_000, clients: 4 }

/** What a server is sent. */
export interface ServerLoad {
  requests: HttpRequest[]
  traffic: Traffic
  timeoutMs: number
}

export interface RunConfig {
  /** Files, folders and globs, from the run's folder. Without any, or a command, the files are searched for. */
  readonly patterns: string[]
  readonly commands: string[]
  readonly server?: { command: string } & ServerLoad
  /** Whether a command's benchmarks are the figures that it prints. */
  readonly reported: boolean
  /** A shell command that runs, untimed, before each execution of a command and each start of a server. */
  readonly prepare?: string
  /** Whether the tasks of a group, or the commands, are rivals. */
  readonly rank: boolean
  /** Whether every benchmark is profiled. */
  readonly profile: boolean
  /** The flags for Node, and the arguments for the scripts. */
  readonly nodeOptions: string[]
  readonly args: string[]
  readonly against?: string
  readonly setup?: string
  readonly build?: string
  readonly copy: string[]
  readonly sameScripts: boolean
  readonly measureAll: boolean
  readonly isolate: boolean
  readonly cold: boolean
  readonly whole: boolean
  /** By default it follows from the cores. */
  readonly jobs?: number
  /** By default, a new folder under `runs`. */
  readonly out?: string
  readonly ifExists: IfExists
  /** Keeps the benchmarks that match any of these, in their name or their script's path. */
  readonly filters: string[]
  /** Counted from 1. */
  readonly shard?: { index: number; count: number }
  /** For all benchmarks together. By default it follows from their number. */
  readonly budgetMs?: number
  readonly processes?: number
  readonly warmupMs?: number
  readonly timeoutMs: number
  readonly pin: boolean
  readonly gate: Gate
}

/** Checks the settings of a run in `cwd`, and fills in the defaults. */
export function configOf(settings: Settings, cwd: string): RunConfig {
  const { files = [], command: commands = [], against, setup, build, out, shard, processes } = settings
  if (currentRuntime().name === 'deno' && (files.length > 0 || commands.length === 0 || settings.server))
    throw new InputError(
      '"perfrec run" cannot measure scripts on Deno; start it with Node, or give --command',
    )
  if (settings.append && settings.overwrite)
    throw new InputError('give either "append" or "overwrite", not both')
  if (settings.cold && settings.warmup !== undefined)
    throw new InputError('give either "cold" or "warmup", not both')
  if (settings.rank && against !== undefined)
    throw new InputError(
      'give either "rank" or "against", not both: a ranking compares rivals within one tree',
    )
  const gate = new Gate(gateOptions(settings))
  // The units of what a command prints are not known yet.
  if (!settings.reported) requireKnown(gate.metrics, [])
  if (!settings.reported) gate.limits.requireOwnMetrics()
  return Object.freeze({
    patterns: files.map((pattern) => portable(pattern, cwd)),
    commands,
    server: serverOf(settings),
    reported: settings.reported ?? false,
    prepare: settings.prepare,
    rank: settings.rank ?? false,
    profile: settings.profile ?? false,
    nodeOptions: settings.nodeOption ?? [],
    args: settings.args ?? [],
    against,
    setup,
    build,
    copy: settings.copy ?? [],
    sameScripts: settings.sameScripts ?? false,
    measureAll: settings.measureAll ?? false,
    isolate: settings.isolate ?? false,
    cold: settings.cold ?? false,
    whole: settings.whole ?? false,
    jobs: settings.jobs,
    out,
    ifExists: settings.append ? 'append' : settings.overwrite ? 'overwrite' : 'error',
    filters: settings.filter ?? [],
    shard,
    budgetMs: settings.budget,
    processes,
    warmupMs: settings.warmup,
    timeoutMs: settings.timeout ?? DEFAULT_TIMEOUT_MS,
    pin: settings.pin ?? true,
    gate,
  })
}

function serverOf({ server: command, request = [], rate, clients, timeout }: Settings): RunConfig['server'] {
  if (rate !== undefined && clients !== undefined)
    throw new InputError('give either "rate" or "clients", not both')
  if (command === undefined && request.length > 0)
    throw new InputError("a request needs a server; give its command, as in --server 'node server.js'")
  if (command === undefined) return undefined
  return {
    command,
    requests: request.length > 0 ? request : parseRequest('/'),
    traffic: rate === undefined ? { clients: clients ?? REQUESTS.clients } : { rate },
    timeoutMs: timeout ?? REQUESTS.timeoutMs,
  }
}
