// The runner's end of the load generator.
import { once } from 'node:events'
import { exitText } from '../../../report/wording/failures.js'
import { allowedCores } from '../../../runtime/cores.js'
import { packagePath } from '../../../runtime/package-path.js'
import { ProcessGroup } from '../../../runtime/process-group.js'
import type { Context } from '../../context.js'
import { shuffled } from '../../rounds/order.js'
import { pinTo } from '../../rounds/pinning.js'
import type { Order, Visit, Visited } from './protocol.js'

/** Collections of the young generation are fewer where that is large, and each of them delays the open requests. */
const ENGINE = ['--min-semi-space-size=32', '--max-semi-space-size=32']

/** A run's one generator. Use it as `context.shared(startGenerator)`. */
export function startGenerator(context: Context): Generator {
  return new Generator(context)
}

export class Generator {
  private readonly group: ProcessGroup
  private readonly signal: AbortSignal
  private readonly cores: number[] = shuffled(allowedCores())
  private pinned: Promise<unknown> | undefined

  constructor({ signal, env, onEnd }: Context) {
    this.signal = signal
    this.group = new ProcessGroup(
      process.execPath,
      [...ENGINE, packagePath('dist/src/runner/child/generator/main.js')],
      {
        env: { ...env, NODE_OPTIONS: undefined },
        stdio: ['ignore', 'pipe', 'pipe', 'ipc'],
        serialization: 'advanced',
        signal,
      },
    )
    onEnd(async () => {
      this.group.kill()
      await this.group.ended
    })
  }

  /** Keeps to a core of its own from now on, and gives another for the servers. */
  async leaveCore(): Promise<number | undefined> {
    const [forServers, own] = this.cores
    // Where it cannot be pinned, the servers cannot either, which is told.
    if (own !== undefined) this.pinned ??= pinTo(String(own), this.group.child.pid as number).catch(() => {})
    await this.pinned
    return forServers
  }

  visit(visit: Visit): Promise<Visited[]> {
    return this.ask({ type: 'visit', visit })
  }

  /** Closes its connections, so that no server waits for them to end. */
  async release(): Promise<void> {
    await this.ask({ type: 'release' }).catch(() => {})
  }

  private async ask(order: Order): Promise<Visited[]> {
    const { child, ended } = this.group
    const answered = new AbortController()
    const closed = once(child, 'close', answered).catch(() => {})
    if (child.connected) child.send(order, () => {})
    const answer =
      child.connected &&
      (await Promise.race([once(child, 'message'), closed]).finally(() => answered.abort()))
    if (answer && Array.isArray(answer[0])) return answer[0]
    const exit = await ended
    this.signal.throwIfAborted()
    throw new Error(`the load generator ${exit ? exitText(exit) : 'ended'}\n${this.group.output}`)
  }
}
