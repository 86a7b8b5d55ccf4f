import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, chownSync } from 'node:fs'
import { createServer } from 'node:net'
import { dirname, join } from 'node:path'
import pg from 'pg'
import { globSync } from 'tinyglobby'
import { onTestFinished, vi } from 'vitest'
import { tempDir } from './index.js'

/** Debian keeps the server's programs off PATH. */
const [initdb] = globSync('*/bin/initdb', { cwd: '/usr/lib/postgresql', absolute: true })
export const POSTGRES = initdb ? join(dirname(initdb), 'postgres') : 'postgres'

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts a server on loopback with these databases, until the test ends. It returns the URL without a database. */
export async function startPostgres(databases) {
  const cwd = tempDir()
  // It refuses to run as root.
  const user = process.geteuid() === 0 ? { uid: 65534, gid: 65534 } : {}
  if (user.uid) chownSync(cwd, user.uid, user.gid)
  chmodSync(cwd, 0o700)
  const options = { cwd, stdio: 'ignore', env: { PATH: process.env.PATH, LC_ALL: 'C' }, ...user }
  execFileSync(initdb ?? 'initdb', ['-D', cwd, '-U', 'test', '-A', 'trust', '--no-sync'], options)
  const port = await freePort()
  const server = spawn(POSTGRES, ['-D', cwd, '-h', '127.0.0.1', '-p', String(port), '-k', '', '-F'], options)
  const ended = once(server, 'exit')
  onTestFinished(async () => {
    server.kill('SIGQUIT')
    await ended
  })
  const url = `postgres://test@127.0.0.1:${port}`
  const connect = async () => {
    const client = new pg.Client(`${url}/postgres`)
    await client.connect()
    return client
  }
  const client = await vi.waitFor(connect, { timeout: 30_000, interval: 100 })
  for (const name of databases) await client.query(`create database ${name}`)
  await client.end()
  return url
}
