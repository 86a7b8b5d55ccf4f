// The runner's end of the line to the agents in one server's Node processes.
import { once } from 'node:events'
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net'
import { createInterface } from 'node:readline'
import type { AgentCalls } from './protocol.js'

export class Agents {
  /** Each live agent, with the lines that it sends. */
  private readonly lines: Map<Socket, AsyncIterator<string>> = new Map()
  private readonly listener: Server = createServer((socket) => this.accept(socket))

  /** The ids of V8's helper threads in their processes. */
  readonly helpers: number[] = []

  get count(): number {
    return this.lines.size
  }

  /** Gives the loopback port that agents connect to. */
  async listen(): Promise<number> {
    await once(this.listener.listen(0, '127.0.0.1'), 'listening')
    return (this.listener.address() as AddressInfo).port
  }

  /** Asks the first so many agents. One that gives no answer in time is cut off, and its answer is null. */
  ask<Type extends keyof AgentCalls>(
    question: { type: Type } & AgentCalls[Type]['question'],
    timeoutMs: number,
    most: number = Infinity,
  ): Promise<(AgentCalls[Type]['answer'] | null)[]> {
    const answers = [...this.lines].slice(0, most).map(async ([socket, lines]) => {
      const timer = setTimeout(() => socket.destroy(), Math.min(timeoutMs, 2 ** 31 - 1))
      const closed = new Promise<undefined>((resolve) => socket.once('close', () => resolve(undefined)))
      socket.write(`${JSON.stringify(question)}\n`)
      try {
        return JSON.parse((await Promise.race([lines.next(), closed]))?.value)
      } catch {
        return null
      } finally {
        clearTimeout(timer)
      }
    })
    return Promise.all(answers)
  }

  close(): void {
    this.listener.close()
    for (const [socket] of this.lines) socket.destroy()
  }

  private accept(socket: Socket): void {
    socket.on('error', () => {}).on('close', () => this.lines.delete(socket))
    const reader = createInterface({ input: socket }).on('error', () => {})
    const lines = reader[Symbol.asyncIterator]()
    this.lines.set(socket, lines)
    lines
      .next()
      .then(({ value }) => this.helpers.push(...JSON.parse(value)))
      .catch(() => {})
  }
}
