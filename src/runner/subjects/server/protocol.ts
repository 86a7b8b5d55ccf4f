// What the runner says to the load generator, and to the agent in a Node server.
import type { HttpRequest } from '../../../config/requests.js'
import type { Traffic } from '../../../load/driver.js'
import type { LoadNote } from '../../../points/notes.js'
import type { Profiled, ProfiledCalls } from '../../protocol.js'

/** A server that is running. */
export interface Target {
  origin: string
  /** The id of its process group. */
  group: number
  /** V8's helper threads. Their time is left out, since a compiler that happens to start would add a tenth to it. */
  helpers: number[]
}

/** The thread that does the work in each server, and the cores of the servers and of the generator. */
export interface Seats {
  threads: number[]
  cores: number[]
  /** Whether they trade those cores now and then. That costs the servers their caches. */
  trades: boolean
}

/** One request's load on the servers that are alive. Several servers take it in alternating windows. */
export interface Visit {
  targets: Target[]
  request: HttpRequest
  traffic: Traffic
  timeoutMs: number
  /** It ends after so many milliseconds or requests, for each server. */
  ms: number
  calls?: number
  /** Set where the servers share a core. */
  seats?: Seats
}

/** `from` and `to` are milliseconds of `process.hrtime`, which all processes share. */
export interface Span {
  calls: number
  from: number
  to: number
}

/** Why a request counts as an error. */
export type RequestError = { status: number } | { message: string }

/** What one server did in a visit. */
export interface Visited {
  /** For each request, in the order of their ends: milliseconds, on a clock that runs only within the windows. */
  ends: number[]
  latencies: number[]
  /** The bytes of each answer's body. It is -1 for an error. */
  sizes: number[]
  /** The time of day at which the visit began. */
  at: number
  windows: Span[]
  /** Whether requests at a rate overlapped so steadily that the servers could hardly take turns. */
  unbroken: boolean
  /** How many answers had each status. */
  statuses: Map<number, number>
  firstError?: RequestError
  load: LoadNote
  used?: Used
}

/** What a server's processes used. Only Linux tells. */
export interface Used {
  cpuNs: number
  /** The most resident bytes. */
  peakBytes: number
  /** The thread that did most of the work, if one did. */
  thread?: number
}

/** The generator answers a visit with a `Visited` for each target, and the release of servers with an empty list. */
export type Order = { type: 'visit'; visit: Visit } | { type: 'release' }

/** The variable in which an agent gets its `AgentSettings`. */
export const AGENT = 'PERFREC_SERVER'

export interface AgentSettings {
  /** The server's port, and the runner's. */
  port: number
  runner: number
  /** Where to record process health, and under which name and commit. */
  health?: { folder: string; name: string; git?: unknown }
  /** Set where the server is profiled. */
  profile?: { inlining: boolean }
}

/** By its type, what an agent is asked and what it answers. Before that, it sends the ids of its helper threads. */
export interface AgentCalls {
  /** The bytes that survive a full collection. */
  weigh: { question: unknown; answer: number }
  profile: { question: { spans: (Span & Pick<ProfiledCalls, 'task'>)[] }; answer: Profiled }
  sources: { question: { scripts: string[] }; answer: Record<string, string> }
  /** Completes the health recording and the trace, before the server is stopped. */
  finish: { question: unknown; answer: null }
}

export type Question = {
  [Type in keyof AgentCalls]: { type: Type } & AgentCalls[Type]['question']
}[keyof AgentCalls]
