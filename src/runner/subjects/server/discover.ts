// Starts a side's server once, alone and traced, to learn whether it answers and what it uses.
import { setTimeout as sleep } from 'node:timers/promises'
import { NS_PER_MS } from '../../../runtime/duration.js'
import type { RunConfig } from '../../config.js'
import type { Context } from '../../context.js'
import { type ScriptTrace, Tracing } from '../../discovery/trace.js'
import type { Server } from '../../programs.js'
import { ScriptFailure } from '../../script-failure.js'
import type { Side } from '../../side.js'
import { censusOf, cpuBetween } from './census.js'
import type { ServerProcess } from './process.js'
import { withServers } from './servers.js'

/** A server works by itself where it uses this share of a core in each of so many pauses. Fewer could be its compiler's. */
const PAUSES = { share: 0.1, count: 15, ms: 60 }

export async function discoverServer(
  { command: path, ...load }: NonNullable<RunConfig['server']>,
  side: Side,
  { prepare }: Pick<RunConfig, 'prepare'>,
  context: Context,
): Promise<Server> {
  const start = performance.now()
  const tracing = new Tracing(context, true)
  const server = { kind: 'server', side, path, prepare, load } as const
  const shown: Pick<Server, 'failure' | 'restless' | 'isNode'> = {}
  let ports: number[] = []
  try {
    const options = { within: (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => tracing.within(env) }
    await withServers([{ server, options }], context, async (servers) => {
      const [running] = servers.processes
      ports = Object.values(running.ports)
      await servers.ready(load.requests[0])
      for (const request of load.requests) await servers.sendOnce(request)
      shown.isNode = running.agents.count > 0
      shown.restless = side.compared && (await isRestless(running))
    })
  } catch (error) {
    if (!(error instanceof ScriptFailure)) throw error
    shown.failure = error
  }
  const trace = withoutPorts(tracing.read(), ports)
  return {
    ...server,
    ...shown,
    connects: !shown.isNode || trace.connect.size > 0,
    failure: withBound(shown.failure, trace),
    trace,
    spentMs: performance.now() - start,
  }
}

async function isRestless({ target: { group } }: ServerProcess): Promise<boolean> {
  for (let pause = 0; pause < PAUSES.count; pause++) {
    const before = censusOf(group)
    const after = before && (await sleep(PAUSES.ms).then(() => censusOf(group)))
    if (!before || !after || cpuBetween(before, after).ns < PAUSES.share * PAUSES.ms * NS_PER_MS) return false
  }
  return true
}

/** The ports that the runner chose are nothing that two sides share. */
function withoutPorts(trace: ScriptTrace, ports: number[]): ScriptTrace {
  const others = (addresses: Set<string>): Set<string> =>
    new Set([...addresses].filter((address) => !ports.some((port) => address.endsWith(`:${port}`))))
  return { ...trace, bind: others(trace.bind), connect: others(trace.connect) }
}

/** Adds where a server listened in place of its port. */
function withBound(given: ScriptFailure | undefined, { bind }: ScriptTrace): ScriptFailure | undefined {
  if (given?.failure.kind !== 'not-listening') return given
  return new ScriptFailure(given.side, { ...given.failure, bound: [...bind] }, given.output)
}
