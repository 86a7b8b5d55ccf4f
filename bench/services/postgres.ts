// A PostgreSQL server on loopback, for the calibration and the tests.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, chownSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { globSync } from 'tinyglobby'
import { freePort } from '../../src/runner/subjects/server/ports.js'

interface Client {
  connect(): Promise<void>
  query(text: string): Promise<unknown>
  end(): Promise<void>
}

/** Debian keeps the server's programs off PATH. */
const [initdb] = globSync('*/bin/initdb', { cwd: '/usr/lib/postgresql', absolute: true })
export const POSTGRES: string = initdb ? join(dirname(initdb), 'postgres') : 'postgres'

/** Starts a server in the empty folder `cwd`, with these databases. Its `url` has no database. */
export async function launchPostgres(
  cwd: string,
  databases: string[],
): Promise<{ url: string; stop(): Promise<void> }> {
  // It refuses to run as root.
  const user = process.geteuid?.() === 0 ? { uid: 65534, gid: 65534 } : undefined
  if (user) chownSync(cwd, user.uid, user.gid)
  chmodSync(cwd, 0o700)
  const options = { cwd, stdio: 'ignore', env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...user } as const
  execFileSync(initdb ?? 'initdb', ['-D', cwd, '-U', 'test', '-A', 'trust', '--no-sync'], options)
  const port = await freePort()
  const server = spawn(POSTGRES, ['-D', cwd, '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'], options)
  const ended = once(server, 'exit')
  const stop = async (): Promise<void> => {
    server.kill('SIGQUIT')
    await ended
  }
  const url = `postgres://test@127.0.0.1:${port}`
  try {
    const client = await connectTo(`${url}/postgres`)
    for (const name of databases) await client.query(`create database ${name}`)
    await client.end()
  } catch (error) {
    await stop()
    throw error
  }
  return { url, stop }
}

async function connectTo(url: string): Promise<Client> {
  const pg: { Client: new (url: string) => Client } = createRequire(import.meta.url)('pg')
  for (let tries = 300; ; await sleep(100)) {
    try {
      const client = new pg.Client(url)
      await client.connect()
      return client
    } catch (error) {
      if (--tries === 0) throw error
    }
  }
}
