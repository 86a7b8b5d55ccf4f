// A load test on loopback: 200 requests a second, histograms every 100 ms, and the process's health beside them.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createFileWriter, createIntervalHistogramRecorder, load, startHealthSampler } from 'perfrec'

const out = process.env.PERFREC_OUT ?? 'runs/examples'

const server = createServer((_, response) => response.end('pong')).listen(0, '127.0.0.1')
await once(server, 'listening')
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`

const file = createFileWriter(`${out}/http.ftdc`)
const healthFile = createFileWriter(`${out}/http-health.ftdc`)
const health = startHealthSampler(healthFile)
const recorder = createIntervalHistogramRecorder(file, 100)

async function request({ signal }: { signal: AbortSignal }): Promise<void> {
  const response = await fetch(url, { signal })
  recorder.incSize((await response.arrayBuffer()).byteLength)
  if (!response.ok) throw new Error(`status ${response.status}`)
}

const { errors, firstError } = await load(recorder, request, { rate: 200, warmup: 200, duration: 500 })
if (errors > 0) console.error(`${errors} requests failed, the first with`, firstError)
health.stop()
file.close()
healthFile.close()
server.close()
