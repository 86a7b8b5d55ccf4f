import type { Profiler as Inspector, Runtime, Session } from 'node:inspector'
import { performance } from 'node:perf_hooks'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import type { Span } from '../subjects/server/protocol.js'
import { askInspector } from './ask-inspector.js'
import { receive, send } from './channel.js'
import { traceCollections } from './collections.js'
import { functionLog } from './function-log.js'

const INTERVAL_US = 150

/** Taking a sample stops the thread for longer than this many milliseconds, so a shorter gap holds none. */
const EMPTY_GAP_MS = 0.001

const COLLECTOR: Runtime.CallFrame = {
  functionName: '(garbage collector)',
  scriptId: '0',
  url: '',
  lineNumber: -1,
  columnNumber: -1,
}

// Held from before a loop's clocks are paused.
const hrtime: () => bigint = process.hrtime.bigint
export const realNow: () => number = performance.now.bind(performance)

/**
 * V8's CPU profiler, for this thread. It runs all the time, since starting it takes milliseconds, and the
 * samples outside the timed parts are dropped afterwards.
 */
export class CpuProfiler {
  private readonly session: Session = new (process.getBuiltinModule('node:inspector').Session)()
  /** Each has the starts and ends of its timed parts, by `realNow`. */
  private readonly stretches: (ProfiledCalls & { edges: number[] })[] = []
  private edges: number[] = []
  private readonly stopTracing: ReturnType<typeof traceCollections>

  /** It starts before the warm-up, so that it sees all code as that is compiled. */
  constructor() {
    this.session.connect()
    this.stopTracing = traceCollections(this.session)
    askInspector(this.session, 'Profiler.enable')
    askInspector(this.session, 'Profiler.setSamplingInterval', { interval: INTERVAL_US })
    askInspector(this.session, 'Profiler.start')
  }

  timed(start: number, end: number): void {
    const { edges } = this
    if (edges.length > 0 && start - edges[edges.length - 1] < EMPTY_GAP_MS) edges[edges.length - 1] = end
    else edges.push(start, end)
  }

  /** Ends the timed parts so far. Without a stretch, they are forgotten. */
  close(stretch?: ProfiledCalls): void {
    if (stretch !== undefined) this.stretches.push({ ...stretch, edges: this.edges })
    this.edges = []
  }

  /** Hands the profile to the runner, and then the texts of the scripts that it asks for. */
  deliver(): void {
    send({ type: 'profile', ...this.finish() })
    const command = receive()
    send({ type: 'sources', texts: this.sources(command.type === 'sources' ? command.scripts : []) })
  }

  /**
   * Gives the profile of the work within `spans` of the system's clock. The time in which the thread was idle is left
   * out of the samples and of each stretch.
   */
  finishWithin(spans: (Span & Pick<ProfiledCalls, 'task'>)[]): Profiled {
    const lead = systemClockLead()
    for (const { from, to, ...calls } of spans) {
      this.timed(from - lead, to - lead)
      this.close({ ...calls, ms: to - from })
    }
    const profiled = this.finish()
    const idle = profiled.nodes.find(({ callFrame }) => callFrame.functionName === '(idle)')?.id
    const stretches = profiled.stretches.map(({ samples: all, ms, ...stretch }) => {
      const samples = all.filter((id) => id !== idle)
      return { ...stretch, samples, ms: all.length === 0 ? ms : (ms * samples.length) / all.length }
    })
    return { ...profiled, stretches }
  }

  /** Gives the texts of these scripts by id, once the profile is finished. It ends the session. */
  sources(ids: string[]): Record<string, string> {
    const textOf = (scriptId: string): string =>
      askInspector<{ scriptSource: string } | undefined>(this.session, 'Debugger.getScriptSource', {
        scriptId,
      })?.scriptSource ?? ''
    const texts = Object.fromEntries(ids.map((id) => [id, textOf(id)]))
    this.session.disconnect()
    return texts
  }

  private finish(): Profiled {
    const profiled = { ...this.stop(), ran: functionLog?.finish() }
    const scripts: Profiled['scripts'] = {}
    this.session.on('Debugger.scriptParsed', ({ params }) => {
      scripts[params.scriptId] = params.url
    })
    askInspector(this.session, 'Debugger.enable')
    return { ...profiled, scripts }
  }

  private stop(): Omit<Profiled, 'scripts'> {
    const lead = systemClockLead()
    const stoppedAt = realNow()
    const systemMs = stoppedAt + lead
    const { profile } = askInspector(this.session, 'Profiler.stop') as Inspector.StopReturnType
    const stoppingMs = profile.endTime / 1000 - systemMs
    // On Linux the profile's clock is `hrtime`. Where it is not, its end has to do as the common point.
    const isSystemClock = stoppingMs >= 0 && stoppingMs <= realNow() - stoppedAt
    const offsetMs = stoppedAt - (isSystemClock ? systemMs : profile.endTime / 1000)
    const { nodes, samples } = withCollections(profile, this.stopTracing())
    const timed = samples.map(({ node, us }) => ({ node, time: us / 1000 + offsetMs }))
    let next = 0
    const stretches = this.stretches.map(({ edges, ...stretch }) => {
      const within: number[] = []
      for (let i = 0; i < edges.length; i += 2)
        for (; next < timed.length && timed[next].time <= edges[i + 1]; next++)
          if (timed[next].time >= edges[i]) within.push(timed[next].node)
      return { ...stretch, samples: within }
    })
    return { nodes: nodes.map(({ id, callFrame, children }) => ({ id, callFrame, children })), stretches }
  }
}

/** A profile's samples in the order of their times. Those within the `spans` of collection go to a node of their own. */
export function withCollections(
  { nodes: [root, ...others], samples = [], timeDeltas = [], startTime }: Inspector.Profile,
  spans: [start: number, end: number][],
): { nodes: Inspector.ProfileNode[]; samples: { node: number; us: number }[] } {
  const id = others.reduce((most, node) => Math.max(most, node.id), root.id) + 1
  let us = startTime
  const timed = samples.map((node, i) => {
    us += timeDeltas[i]
    return { node, us }
  })
  timed.sort((a, b) => a.us - b.us)
  let next = 0
  for (const [start, end] of spans)
    for (; next < timed.length && timed[next].us <= end; next++)
      if (timed[next].us >= start) timed[next].node = id
  const nodes = [
    { ...root, children: [...(root.children ?? []), id] },
    ...others,
    { id, callFrame: COLLECTOR },
  ]
  return { nodes, samples: timed }
}

/** How many milliseconds `hrtime` is ahead of `realNow`, from the reading that was least delayed. */
function systemClockLead(): number {
  let lead = -Infinity
  for (let i = 0; i < 100; i++) {
    const [system, own] = [hrtime(), realNow()]
    lead = Math.max(lead, Number(system) / 1e6 - own)
  }
  return lead
}
