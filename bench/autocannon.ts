// Holds the rate of `perfrec run --server` against autocannon's, on a server that does so little that the client is the limit.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Summary } from '../src/index.js'
import { freePort } from '../src/runner/subjects/server/ports.js'
import { median } from '../src/statistics/descriptive.js'
import { ROOT } from './verdicts/trees.js'
import { SCRATCH } from './workload.js'

const ROUNDS = 5
const SECONDS = 3

/** One answers from a bare socket, and one is a framework's. */
const SERVERS: Record<string, string> = {
  socket: `const answer = Buffer.from('HTTP/1.1 200 OK\\r\\ncontent-type: text/plain\\r\\ncontent-length: 2\\r\\n\\r\\nok')
require('net').createServer((socket) => socket.on('error', () => {}).on('data', () => socket.write(answer)))
  .listen(process.env.PORT, '127.0.0.1', () => console.log('up'))`,
  fastify: `require(${JSON.stringify(join(ROOT, 'node_modules/fastify'))})().get('/', async () => ({ hello: 'world' }))
  .listen({ port: process.env.PORT, host: '127.0.0.1' }, () => console.log('up'))`,
}

function jsonOf<Result>(program: string, args: (string | number)[]): Result {
  const options = { cwd: SCRATCH, encoding: 'utf8' } as const
  const { stdout, stderr } = spawnSync(process.execPath, [join(ROOT, program), ...args.map(String)], options)
  if (stdout === '') throw new Error(stderr)
  return JSON.parse(stdout.trimEnd().replace(/^\{.*\}\n/, ''))
}

function withPerfrec(clients: number): number {
  const server = `${JSON.stringify(process.execPath)} server.cjs`
  // A process is measured for three seconds, given this budget.
  const length = ['--processes', 1, '--warmup', '1s', '--budget', '10s']
  const args = ['run', '--server', server, '--clients', clients, ...length, '--format', 'json']
  const [{ throughput }] = jsonOf<Summary>('dist/src/cli/main.js', args).benchmarks
  return Number(throughput.iterations)
}

async function withAutocannon(clients: number): Promise<number> {
  const PORT = String(await freePort())
  const server = spawn(process.execPath, ['server.cjs'], { cwd: SCRATCH, env: { ...process.env, PORT } })
  try {
    await once(server.stdout, 'data')
    const warmUp = ['--warmup', '[', '-c', clients, '-d', 1, ']']
    const args = ['--json', '-c', clients, '-d', SECONDS, ...warmUp, `http://127.0.0.1:${PORT}/`]
    return jsonOf<{ requests: { average: number } }>('node_modules/autocannon/autocannon.js', args).requests
      .average
  } finally {
    server.kill()
  }
}

console.log(`\nRequests a second, as medians of ${ROUNDS} alternating rounds. perfrec stores every latency.`)
const rows: Record<string, unknown>[] = []
for (const [server, text] of Object.entries(SERVERS)) {
  writeFileSync(join(SCRATCH, 'server.cjs'), text)
  for (const clients of [10, 100]) {
    const rounds: [ours: number, theirs: number][] = []
    for (let i = 0; i < ROUNDS; i++) rounds.push([withPerfrec(clients), await withAutocannon(clients)])
    const [perfrec, autocannon] = [0, 1].map((tool) => Math.round(median(rounds.map((round) => round[tool]))))
    const ratio = Number(median(rounds.map(([ours, theirs]) => ours / theirs)).toFixed(2))
    rows.push({ server, clients, perfrec, autocannon, ratio })
  }
}
console.table(rows)
