// A small HTTP service whose spans become the phases of a load test. Record a few runs with and without
// ROWS=40000 into two folders, and "perfrec compare" names the query as the phase that moved.
import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { createFileWriter, createRawRecorder } from 'perfrec'
import {
  createDebugHandler,
  createExporter,
  createPhaseHandler,
  setDefaultExporter,
  startTrace,
  withSpan,
} from 'perfrec/observe'

const orders = Array.from({ length: Number(process.env.ROWS ?? 20_000) }, (_, id) => ({
  id,
  price: (id * 37) % 1000,
}))
const debug = createDebugHandler()

const server = createServer((request, response) => {
  debug(request, response, () => {
    const trace = startTrace('checkout', request.url ?? '')
    const cheapest = withSpan('query', () =>
      orders.filter(({ price }) => price < 50).sort((a, b) => a.price - b.price),
    )
    trace.log(() => `${cheapest.length} orders`)
    response.end(withSpan('render', () => JSON.stringify(cheapest.slice(0, 500))))
    trace.finish()
  })
}).listen(0, '127.0.0.1')
await once(server, 'listening')
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/checkout`
const checkout = async (): Promise<string> => (await fetch(url)).text()

const out = process.env.PERFREC_OUT ?? 'runs/examples'
const file = createFileWriter(`${out}/checkout-${process.pid}.ftdc`, { name: 'checkout' })
const recorder = createRawRecorder(file)
setDefaultExporter(createExporter(createPhaseHandler(recorder)))

for (let i = 0; i < 100; i++) await checkout()
for (let i = 0; i < 300; i++) await recorder.measure(checkout)
recorder.endTest()
file.close()
server.close()
