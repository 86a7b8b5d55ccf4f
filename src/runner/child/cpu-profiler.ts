import type { Profiler as Inspector, Session } from 'node:inspector'
import { performance } from 'node:perf_hooks'
import type { Profiled, ProfiledCalls } from '../protocol.js'
import { askInspector } from './ask-inspector.js'
import { receive, send } from './channel.js'

const INTERVAL_US = 150

/** Taking a sample stops the thread for longer than this many milliseconds, so a shorter gap holds none. */
const EMPTY_GAP_MS = 0.001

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

  /** It starts before the warm-up, so that it sees all code as that is compiled. */
  constructor() {
    this.session.connect()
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
    const profiled = this.stop()
    const scripts: Profiled['scripts'] = {}
    this.session.on('Debugger.scriptParsed', ({ params }) => {
      scripts[params.scriptId] = params.url
    })
    askInspector(this.session, 'Debugger.enable')
    send({ type: 'profile', ...profiled, scripts })
    const command = receive()
    const texts: Record<string, string> = {}
    for (const scriptId of command.type === 'sources' ? command.scripts : [])
      texts[scriptId] =
        askInspector<{ scriptSource: string } | undefined>(this.session, 'Debugger.getScriptSource', {
          scriptId,
        })?.scriptSource ?? ''
    this.session.disconnect()
    send({ type: 'sources', texts })
  }

  private stop(): Omit<Profiled, 'scripts'> {
    const lead = systemClockLead()
    const stoppedAt = realNow()
    const systemMs = stoppedAt + lead
    const { profile } = askInspector(this.session, 'Profiler.stop') as Inspector.StopReturnType
    const { nodes, samples = [], timeDeltas = [], startTime, endTime } = profile
    // On Linux the profile's clock is `hrtime`. Where it is not, its end has to do as the common point.
    const stoppingMs = endTime / 1000 - systemMs
    const isSystemClock = stoppingMs >= 0 && stoppingMs <= realNow() - stoppedAt
    let time = startTime / 1000 - (isSystemClock ? systemMs : endTime / 1000) + stoppedAt
    const timed = samples.map((node, i) => {
      time += timeDeltas[i] / 1000
      return { node, time }
    })
    timed.sort((a, b) => a.time - b.time)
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

/** How many milliseconds `hrtime` is ahead of `realNow`, from the reading that was least delayed. */
function systemClockLead(): number {
  let lead = -Infinity
  for (let i = 0; i < 100; i++) {
    const [system, own] = [hrtime(), realNow()]
    lead = Math.max(lead, Number(system) / 1e6 - own)
  }
  return lead
}
