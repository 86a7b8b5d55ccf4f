// Loopback ports for servers.
import { once } from 'node:events'
import { type AddressInfo, connect, createServer } from 'node:net'

/** A server that listens on `localhost` may have either. */
const HOSTS = ['127.0.0.1', '::1']

/** A port that nothing listens on just now. */
export async function freePort(): Promise<number> {
  const server = createServer().listen(0, HOSTS[0])
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

/** The origin under which something accepts connections on this port. */
export async function originOn(port: number): Promise<string | undefined> {
  for (const host of HOSTS) {
    const socket = connect(port, host)
    try {
      await once(socket, 'connect')
      // The system may pick the very port as the source, and so connect the socket to itself.
      if (socket.localPort !== port) return `http://${host.includes(':') ? `[${host}]` : host}:${port}`
    } catch {
      // Nothing listens there yet.
    } finally {
      socket.destroy()
    }
  }
  return undefined
}
