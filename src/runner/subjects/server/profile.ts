// Profiles a Node server under the load of its requests, through its agent.
import { contrastOf, type ServerArm, type Unit } from '../../arms.js'
import type { Change, ProfiledProcess, Profiling, Sampler } from '../../causes/plan.js'
import { loggingFunctions } from '../../causes/ran.js'
import type { Context } from '../../context.js'
import type { ServerProcess } from './process.js'
import type { AgentCalls } from './protocol.js'
import { WARM_UP_MS } from './rounds.js'
import { withServers } from './servers.js'

/** A server's stacks are deep and spread wide, so it takes so many times the samples of a task. */
const LONGER = 1.5

export function serverProfiling(
  team: Unit<ServerArm>[],
  changes: Change[],
): { changes: Change[]; how: Profiling | string }[] {
  const servers = (contrastOf(team[0]) ?? team[0].arms).map(({ program }) => program)
  if (!servers.every(({ isNode }) => isNode))
    return [{ changes, how: 'only a server that runs in Node can be profiled' }]
  const all = team.map(({ arms }) => arms[0].request)
  const wanted = all.filter(({ name }) => changes.some((change) => change.name === name))

  const sample: Sampler = async (options, context) => {
    const { inlining, logged, pin } = options
    const start = { profile: { inlining }, within: loggingFunctions(logged) }
    const taken: ProfiledProcess[] = []
    for (const cast of servers.some(({ whole }) => whole) ? servers.map((each) => [each]) : [servers])
      await withServers(
        cast.map((server) => ({ server, options: start })),
        context,
        async (running) => {
          await running.ready(all[0])
          await running.warmUp(all, WARM_UP_MS / cast.length)
          const spans: AgentCalls['profile']['question']['spans'][] = cast.map(() => [])
          for (const request of wanted) {
            const ms = (LONGER * options.divideTime().turnsMs) / cast.length / wanted.length
            const { all: visited } = await running.measure(request, ms, pin)
            for (const [i, { windows }] of visited.entries())
              spans[i].push(...windows.map((window) => ({ ...window, task: request.name })))
          }
          taken.push(
            ...(await Promise.all(running.processes.map((each, i) => collect(each, spans[i], context)))),
          )
        },
      )
    return taken
  }
  return [{ changes, how: { sides: servers.map(({ side }) => side), length: 'usual', sample } }]
}

/** The profile of one of a server's processes, which stands for all, with the texts of its scripts. */
async function collect(
  { agents }: ServerProcess,
  spans: AgentCalls['profile']['question']['spans'],
  { timeoutMs }: Context,
): Promise<ProfiledProcess> {
  const [profile] = await agents.ask({ type: 'profile', spans }, timeoutMs, 1)
  if (!profile) throw new Error('the server gave no profile')
  const scripts = Object.keys(profile.scripts).filter((id) => !profile.scripts[id].startsWith('node:'))
  const [texts] = await agents.ask({ type: 'sources', scripts }, timeoutMs, 1)
  return { profile, texts: texts ?? {} }
}
