// Sends requests to one server over connections that stay open, and reads each answer to its end.
import type { Dispatcher } from 'undici'
import { Client } from 'undici'
import type { HttpRequest } from '../../../config/requests.js'

export interface Answer {
  status: number
  bytes: number
}

/** The driver has the one timeout. An idle connection stays until the server's own hint, or its close. */
const OPTIONS: Client.Options = {
  headersTimeout: 0,
  bodyTimeout: 0,
  connectTimeout: 0,
  keepAliveTimeout: 600_000,
}

/** Each open request has a connection of its own. undici's pool would search all of them for every request. */
export class Connections {
  private readonly origin: string
  private readonly all: Set<Client> = new Set()
  private readonly idle: Client[] = []

  constructor(origin: string) {
    this.origin = origin
  }

  /** Gives a function that sends the request. It rejects only where no whole answer comes. */
  sender({ method, path, headers, body }: HttpRequest): () => Promise<Answer> {
    // Nothing is sent twice, and no method closes its connection.
    const options = {
      method,
      path,
      headers,
      body: body === undefined ? null : Buffer.from(body),
      idempotent: false,
      reset: false,
    }
    return () =>
      new Promise((resolve, reject) => {
        const client = this.idle.pop() ?? this.open()
        client.dispatch(options, new Exchange(client, this.idle, resolve, reject))
      })
  }

  /** Closes the connections whose answers are still awaited. */
  dropBusy(): void {
    const idle = new Set(this.idle)
    for (const client of this.all) if (!idle.has(client)) this.drop(client)
  }

  close(): void {
    for (const client of this.all) this.drop(client)
  }

  private open(): Client {
    const client = new Client(this.origin, OPTIONS)
    this.all.add(client)
    return client
  }

  private drop(client: Client): void {
    this.all.delete(client)
    client.destroy(() => {})
  }
}

/** One request. These methods get the headers unparsed, which undici's newer ones do not offer. */
class Exchange implements Dispatcher.DispatchHandler, Answer {
  status = 0
  bytes = 0
  private readonly client: Client
  private readonly idle: Client[]
  private readonly resolve: (answer: Answer) => void
  private readonly reject: (error: Error) => void

  constructor(
    client: Client,
    idle: Client[],
    resolve: (answer: Answer) => void,
    reject: (error: Error) => void,
  ) {
    this.client = client
    this.idle = idle
    this.resolve = resolve
    this.reject = reject
  }

  onConnect(): void {}

  onHeaders(status: number): boolean {
    this.status = status
    return true
  }

  onData(chunk: Buffer): boolean {
    this.bytes += chunk.length
    return true
  }

  onComplete(): void {
    this.idle.push(this.client)
    this.resolve(this)
  }

  onError(error: Error): void {
    // A client connects anew for its next request.
    if (!this.client.destroyed) this.idle.push(this.client)
    this.reject(error)
  }
}
