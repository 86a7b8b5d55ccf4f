// What a script uses that a second copy of it would use too: addresses, and the files that native code holds open.
import dgram from 'node:dgram'
import fs from 'node:fs'
import net from 'node:net'
import { resolve } from 'node:path'
import { pathIn } from './file-uses.js'
import { intercept } from './intercept.js'

// Taken before the tracer wraps them.
const { lstatSync, readdirSync, readlinkSync } = fs

/** In /proc, the mode of a descriptor's link tells how its file was opened. */
const READ_AND_WRITE = 0o600

/** An address is `host:port` or a socket's path. One that is bound has no host. A port that the system chose is left out. */
export function watchAddresses(note: (kind: 'connect' | 'bind', address: string) => void): void {
  const chosen = new Set<number>()
  intercept(net.Socket.prototype, 'connect', (args, socket) => {
    const { path, port, host = 'localhost' } = targetOf(args)
    const client = socket as net.Socket
    // Only on success, since a loader may look for a socket that is not there.
    if (path !== undefined || !chosen.has(port))
      client.once('connect', () => note('connect', path ?? `${host}:${port}`))
  })
  const bind = (args: unknown[], self: unknown): void => {
    const [{ path, port }, server] = [targetOf(args), self as net.Server]
    if (path !== undefined || port > 0) note('bind', path ?? `:${port}`)
    else server.prependOnceListener('listening', () => chosen.add(Object(server.address()).port))
  }
  intercept(net.Server.prototype, 'listen', bind)
  intercept(dgram.Socket.prototype, 'bind', bind)
}

/** `node:sqlite` may close a database before anyone looks at the open files. */
export function watchSqlite(note: (path: string) => void): void {
  const { emitWarning } = process
  // The script gets no warning for a module that it may not use.
  process.emitWarning = (): void => {}
  try {
    intercept(process.getBuiltinModule('node:sqlite') ?? {}, 'DatabaseSync', ([given]) => {
      const path = given === ':memory:' || given === '' ? undefined : pathIn(given)
      if (path !== undefined) note(path)
    })
  } finally {
    process.emitWarning = emitWarning
  }
}

/** The files that this process has open for reading and writing, as a database does. Only Linux tells. */
export function heldFiles(): string[] {
  const held: string[] = []
  for (const name of process.platform === 'linux' ? readdirSync('/proc/self/fd') : []) {
    const link = `/proc/self/fd/${name}`
    const mode = lstatSync(link, { throwIfNoEntry: false })?.mode ?? 0
    if ((mode & READ_AND_WRITE) === READ_AND_WRITE) held.push(readlinkSync(link))
  }
  return held.filter((path) => path.startsWith('/') && !path.endsWith(' (deleted)'))
}

/** Reads the arguments of `connect`, `listen` or `bind`. Node passes its own on as one array. */
function targetOf(args: unknown[]): { path?: string; port: number; host?: string } {
  const [first, second] = Array.isArray(args[0]) ? args[0] : args
  const isPath = typeof first === 'string' && Number.isNaN(Number(first))
  const plain = isPath ? { path: first } : { port: first, host: second }
  const { path, port, host }: Record<string, unknown> = typeof first === 'object' ? { ...first } : plain
  return {
    path: typeof path === 'string' && path !== '' ? resolve(path) : undefined,
    port: Number(port),
    host: typeof host === 'string' ? host : undefined,
  }
}
