// A load test on loopback: eight clients, histograms every 100 ms, and the process's health beside them.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import {
  createFileWriter,
  createIntervalHistogramRecorder,
  createSynchronizedRecorder,
  startHealthSampler,
} from 'perfrec'

const CLIENTS = 8
const REQUESTS = 100
const out = process.env.PERFREC_OUT ?? 'runs/examples'

const server = createServer((_, response) => response.end('pong')).listen(0, '127.0.0.1')
await once(server, 'listening')
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`

const file = createFileWriter(`${out}/http.ftdc`)
const healthFile = createFileWriter(`${out}/http-health.ftdc`)
const health = startHealthSampler(healthFile)
const recorder = createSynchronizedRecorder(createIntervalHistogramRecorder(file, 100))
recorder.setWorkers(CLIENTS)

async function client(): Promise<void> {
  const own = recorder.fork()
  for (let i = 0; i < REQUESTS; i++) {
    own.beginIteration()
    const response = await fetch(url)
    own.incSize((await response.arrayBuffer()).byteLength)
    own.incOperations(1)
    if (!response.ok) own.incError(1)
    own.endIteration()
  }
}

await Promise.all(Array.from({ length: CLIENTS }, client))
recorder.endTest()
health.stop()
file.close()
healthFile.close()
server.close()
