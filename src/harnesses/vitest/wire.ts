// One Vitest serves a side for the whole run. The runner and the measured processes ask it over a local socket.
import { connect, createServer, type Socket } from 'node:net'
import { deserialize, serialize } from 'node:v8'
import { messageOf } from '../../runtime/errors.js'

/** The variable in which the server gets its `Setup`, and a measured process its `Target`. */
export const SETTINGS = 'PERFREC_VITEST'

/** How the user would start Vitest. */
export interface Setup {
  cwd: string
  config?: string
  root?: string
  /** Other flags, as Vitest's options. */
  options?: Record<string, string | string[] | boolean>
}

export interface FileTarget {
  socket: string
  file: string
  project: string
}

/** A module as Vite has compiled it, or one that Node loads. Its source map is bytes, to stay out of the heap. */
export type Fetched = { id: string; file: string; code: string; map?: Uint8Array } | { external: string }

/** Vitest's own settings for a worker. Only the parts that are used here are named. */
export interface WorkerConfig {
  root: string
  name?: string
  env?: object
  chaiConfig?: object
  deps?: { interopDefault?: boolean }
  sequence: object
  snapshotOptions: object
  benchmark?: { projectName?: string }
}

export interface WorkerContext {
  /** The folder of the package. */
  vitest: string
  config: WorkerConfig
  provided: object
  environment: { name: string; options: object }
  /** All that the file's processes have fetched so far, by `moduleKey`. */
  modules: Map<string, Fetched>
}

export interface ModuleRequest {
  specifier: string
  /** Its id. */
  importer: string | undefined
  /** Vite's environment, such as `ssr` or `client`. */
  consumer: string
}

export interface Questions {
  /** The benchmark files of all projects. */
  files(): Promise<string[]>
  /** With `force`, also for a file that no project includes. */
  starts(
    file: string,
    force: boolean,
  ): Promise<
    { project: string; nodeOptions: string[]; env: NodeJS.ProcessEnv; reads: string[]; version: string }[]
  >
  context(target: FileTarget): Promise<WorkerContext>
  module(target: FileTarget, request: ModuleRequest): Promise<Fetched>
}

export function moduleKey({ specifier, importer, consumer }: ModuleRequest): string {
  return [consumer, specifier.startsWith('/') ? '' : importer, specifier].join('\n')
}

export async function ask<Name extends keyof Questions>(
  socket: string,
  name: Name,
  ...args: Parameters<Questions[Name]>
): Promise<Awaited<ReturnType<Questions[Name]>>> {
  const connection = connect(socket)
  send(connection, [name, args])
  const { answer, error } = (await receive(connection)) as { answer: never; error?: string }
  connection.destroy()
  if (error !== undefined) throw new Error(error)
  return answer
}

export function serve(socket: string, questions: Promise<Questions>, onListening: () => void): void {
  createServer(async (connection) => {
    try {
      const [name, args] = (await receive(connection)) as [keyof Questions, unknown[]]
      const handlers = await questions
      send(connection, { answer: await Reflect.apply(handlers[name], handlers, args) })
    } catch (error) {
      send(connection, { error: messageOf(error) })
    }
  }).listen(socket, onListening)
}

/** Led by its length, since a pipe on Windows cannot be closed in one direction. */
function send(connection: Socket, message: unknown): void {
  const body = serialize(message)
  const length = Buffer.alloc(4)
  length.writeUInt32LE(body.length)
  connection.write(Buffer.concat([length, body]))
}

function receive(connection: Socket): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const parts: Buffer[] = []
    let missing = 4
    connection.on('data', (part: Buffer) => {
      if (parts.push(part) === 1) missing += part.readUInt32LE()
      missing -= part.length
      if (missing === 0) resolve(deserialize(Buffer.concat(parts).subarray(4)))
    })
    connection.on('error', reject).on('close', () => reject(new Error('Vitest has ended')))
  })
}
