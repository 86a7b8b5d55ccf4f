// The runner's end of the load generator.
import { once } from 'node:events'
import { exitText } from '../../../report/wording/failures.js'
import { allowedCores } from '../../../runtime/cores.js'
import { packagePath } from '../../../runtime/package-path.js'
import { ProcessGroup } from '../../../runtime/process-group.js'
import type { Context } from '../../context.js'
import { shuffled } from '../../rounds/order.js'
import type { Order, Visit, Visited } from './protocol.js'

/** Each collection delays the open requests. They are fewer in a large young generation, and keep off the servers' core. */
const ENGINE = ['--min-semi-space-size=32', '--max-semi-space-size=32', '--single-threaded-gc']

/** A run's one generator. Use it as `context.shared(startGenerator)`. */
export function startGenerator(context: Context): Generator {
  return new Generator(context)
}

export class Generator {
  private readonly group: ProcessGroup
  private readonly signal: AbortSignal
  /** For servers that take turns, and for itself. There are fewer on a machine that has not two. */
  readonly cores: number[] = shuffled(allowedCores()).slice(0, 2)

  constructor({ signal, env, onEnd }: Context) {
    this.signal = signal
    this.group = new ProcessGroup(
      process.execPath,
      [...ENGINE, packagePath('dist/src/runner/child/generator/main.cjs')],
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
