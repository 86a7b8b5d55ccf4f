import { onTestFinished } from 'vitest'
import { launchPostgres } from '../../bench/services/postgres.js'
import { tempDir } from './index.js'

export { POSTGRES } from '../../bench/services/postgres.js'
export { freePort } from '../../src/runner/subjects/server/ports.js'

/** Starts a server on loopback with these databases, until the test ends. It returns the URL without a database. */
export async function startPostgres(databases) {
  const { url, stop } = await launchPostgres(tempDir(), databases)
  onTestFinished(stop)
  return url
}
