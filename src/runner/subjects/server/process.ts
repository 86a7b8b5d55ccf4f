// One start of a side's server, from its command to its end.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Failure } from '../../../analysis/findings/run.js'
import { withPrograms } from '../../../baseline/commands.js'
import type { Exit } from '../../../runtime/exits.js'
import { uniqueId } from '../../../runtime/ids.js'
import { packagePath } from '../../../runtime/package-path.js'
import { ProcessGroup } from '../../../runtime/process-group.js'
import type { Context } from '../../context.js'
import type { Server } from '../../programs.js'
import { discard } from '../../scratch.js'
import { errorIn, outOfMemory, ScriptFailure } from '../../script-failure.js'
import { prepareFor } from '../command/shell.js'
import { Agents } from './agents.js'
import { freePort, originOn } from './ports.js'
import { AGENT, type AgentSettings, type Target } from './protocol.js'

/** The milliseconds between two tries of its port, before a notice that it is awaited, and for it to stop. */
const WAIT_MS = { poll: 10, notice: 5000, stop: 2000 }

/** So many bytes of its latest output are shown. */
const SHOWN_BYTES = 8000

export interface StartOptions extends Pick<AgentSettings, 'health' | 'profile'> {
  /** Adds variables for this start. */
  within?(env: NodeJS.ProcessEnv): NodeJS.ProcessEnv
}

export class ServerProcess {
  readonly server: Pick<Server, 'side' | 'path' | 'prepare'>
  readonly agents: Agents = new Agents()
  /** Its own port, and that of the line to its agents. */
  ports: Pick<AgentSettings, 'port' | 'runner'> = { port: 0, runner: 0 }
  private readonly context: Context
  private readonly log: string
  private group: ProcessGroup | undefined
  private origin = ''
  private exit: Exit | undefined

  constructor(server: ServerProcess['server'], context: Context) {
    this.server = server
    this.context = context
    this.log = join(context.scratch, `server-${uniqueId()}.log`)
  }

  get target(): Target {
    return { origin: this.origin, group: this.group?.child.pid as number, helpers: this.agents.helpers }
  }

  /** Starts it, and waits until it listens. It throws a `ScriptFailure` where it ends or takes too long. */
  async start({ within = (env) => env, ...settings }: StartOptions): Promise<void> {
    const { side, path } = this.server
    await prepareFor(this.server, this.context)
    this.ports = { runner: await this.agents.listen(), port: await freePort() }
    const agent = `--require ${JSON.stringify(packagePath('dist/src/runner/child/server-agent.cjs'))}`
    const env = within({
      ...withPrograms(side.env, side.cwd),
      PORT: String(this.ports.port),
      NODE_OPTIONS: `${side.env.NODE_OPTIONS ?? ''} ${agent}`,
      [AGENT]: JSON.stringify({ ...this.ports, ...settings } satisfies AgentSettings),
    })
    // A file, since reading a pipe would take a third busy process for a server that logs each request.
    const output = openSync(this.log, 'a')
    try {
      const { signal } = this.context
      // Its input stays open, since some servers stop at its end.
      this.group = new ProcessGroup(path, [], {
        cwd: side.cwd,
        env,
        shell: true,
        stdio: ['pipe', output, output],
        signal,
      })
    } finally {
      closeSync(output)
    }
    this.group.guard()
    void this.group.ended.then((exit) => {
      this.exit = exit ?? { kind: 'code', code: 0 }
    })
    await this.listening()
  }

  /** Throws a `ScriptFailure` where it has ended, or does within so many milliseconds. `request` is what it served. */
  async requireAlive(request: string | undefined, withinMs = 0): Promise<void> {
    if (withinMs > 0) await Promise.race([this.group?.ended, sleep(withinMs, undefined, { ref: false })])
    this.context.signal.throwIfAborted()
    const { exit } = this
    if (exit !== undefined) throw this.failure((error) => ({ kind: 'server-ended', exit, request, error }))
  }

  /** A failure with its output. `describe` gets the first error in that. */
  failure(describe: (error: string | undefined) => Failure): ScriptFailure {
    const [{ side }, output] = [this.server, tailOf(this.log)]
    return new ScriptFailure(side, outOfMemory(output) ?? describe(errorIn(output, side)), output)
  }

  /** Asks it to stop, and kills what is left of it soon after. */
  async stop(): Promise<void> {
    await this.agents.ask({ type: 'finish' }, WAIT_MS.stop)
    this.agents.close()
    await this.group?.stop(WAIT_MS.stop)
    discard(this.log)
  }

  private async listening(): Promise<void> {
    const [{ port }, { timeoutMs, onNotice }] = [this.ports, this.context]
    const start = performance.now()
    for (let isTold = false; ; await sleep(WAIT_MS.poll)) {
      this.origin = (await originOn(port)) ?? ''
      await this.requireAlive(undefined)
      if (this.origin !== '') return
      const waitedMs = performance.now() - start
      if (waitedMs > timeoutMs)
        throw this.failure((error) => ({ kind: 'not-listening', port, timeoutMs, error }))
      if (isTold || waitedMs < WAIT_MS.notice) continue
      isTold = true
      onNotice(`waiting for ${this.server.path} to listen on $PORT, which is ${port}`)
    }
  }
}

function tailOf(path: string): string {
  const file = openSync(path, 'r')
  try {
    const bytes = Buffer.alloc(SHOWN_BYTES)
    const from = Math.max(0, fstatSync(file).size - SHOWN_BYTES)
    return bytes.toString('utf8', 0, readSync(file, bytes, 0, SHOWN_BYTES, from))
  } finally {
    closeSync(file)
  }
}
