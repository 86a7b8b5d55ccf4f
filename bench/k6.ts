// Holds the percentiles of `load()` at a rate against k6's, on a loopback server that stalls.
import { fork, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Pool } from 'undici'
import { createFileWriter, createRawRecorder, load, summarize } from '../src/index.js'

/** No multiple of the stalls' frequency, so that calls meet a stall at all its phases. */
const RATE = 201
const SECONDS = Number(process.env.BENCH_SECONDS ?? 20)
const SERVICE_MS = 5
const STALL = { ms: 200, everyMs: 1000 }
const K6_ENV: NodeJS.ProcessEnv = { ...process.env, K6_NO_USAGE_REPORT: 'true' }

/** Our name for each figure, and k6's. */
const FIGURES = { mean: 'avg', p50: 'med', p90: 'p(90)', p99: 'p(99)', max: 'max' } as const

type Milliseconds = Record<string, number>

function serve(): void {
  const server = createServer((_, response) => setTimeout(() => response.end('ok'), SERVICE_MS))
  server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port))
  setInterval(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, STALL.ms), STALL.everyMs)
  process.on('disconnect', () => process.exit())
}

async function withLoad(origin: string, folder: string): Promise<Milliseconds> {
  const path = join(folder, 'load.ftdc')
  const [file, pool] = [createFileWriter(path), new Pool(origin)]
  const get = async (): Promise<unknown> => (await pool.request({ path: '/', method: 'GET' })).body.dump()
  const result = await load(createRawRecorder(file), get, {
    rate: RATE,
    warmup: 1000,
    duration: 1000 * SECONDS,
  })
  file.close()
  await pool.close()
  if (result.errors > 0) throw result.firstError
  const [{ latency }] = (await summarize(path)).benchmarks
  return Object.fromEntries(Object.entries(latency).map(([name, ns]) => [name, Number(ns) / 1e6]))
}

function withK6(origin: string, folder: string): Milliseconds {
  const [script, summary] = [join(folder, 'k6.js'), join(folder, 'k6.json')]
  const steady = {
    executor: 'constant-arrival-rate',
    rate: RATE,
    duration: `${SECONDS}s`,
    preAllocatedVUs: RATE,
  }
  const options = { scenarios: { steady }, summaryTrendStats: Object.values(FIGURES) }
  writeFileSync(
    script,
    `import http from 'k6/http'
    export const options = ${JSON.stringify(options)}
    export default () => { http.get('${origin}/') }
    export const handleSummary = ({ metrics }) => ({ ${JSON.stringify(summary)}: JSON.stringify(metrics) })`,
  )
  // An empty address turns its REST API off.
  const run = spawnSync('k6', ['run', '--no-usage-report', '--address=', '--quiet', script], {
    env: K6_ENV,
    encoding: 'utf8',
  })
  if (run.status !== 0) throw new Error(`k6 failed: ${run.stderr}`)
  return JSON.parse(readFileSync(summary, 'utf8')).http_req_duration.values
}

async function compareWithK6(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'perfrec-k6-'))
  const server = fork(import.meta.filename, ['serve'])
  try {
    const origin = `http://127.0.0.1:${(await once(server, 'message'))[0]}`
    const [ours, theirs] = [await withLoad(origin, folder), withK6(origin, folder)]
    console.log(
      `\nLatency at ${RATE} requests a second for ${SECONDS} s; each takes ${SERVICE_MS} ms, and the server stalls for ${STALL.ms} ms in every ${STALL.everyMs}`,
    )
    for (const [name, k6Name] of Object.entries(FIGURES)) {
      const [own, other] = [ours[name], theirs[k6Name]]
      const times = `load() ${own.toFixed(2).padStart(7)} ms   k6 ${other.toFixed(2).padStart(7)} ms`
      console.log(`  ${name.padEnd(5)} ${times}   ratio ${(own / other).toFixed(3)}`)
    }
  } finally {
    server.kill()
    rmSync(folder, { recursive: true })
  }
}

if (process.argv[2] === 'serve') serve()
else if (spawnSync('k6', ['version'], { env: K6_ENV }).status === 0) await compareWithK6()
else console.log('\nload() against k6: skipped, since k6 is not on PATH')
