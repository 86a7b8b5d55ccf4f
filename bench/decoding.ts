import { inflateSync } from 'node:zlib'
import { deserialize } from 'bson'
import { createMemoryWriter, createRawRecorder, readChunks } from 'perfrec'
import { compareCases } from './cases.js'
import { ITERATIONS, iterate } from './workload.js'

const writer = createMemoryWriter()
const recorder = createRawRecorder(writer)
iterate(recorder, ITERATIONS)
recorder.endTest()
const file = Buffer.from(writer.bytes())

const streams: Uint8Array[] = []
for (let at = 0; at < file.length; at += file.readInt32LE(at)) {
  const { type, data } = deserialize(file.subarray(at, at + file.readInt32LE(at)))
  if (type === 1) streams.push(data.buffer.subarray(4))
}

await compareCases('Decoding a million points', [
  {
    name: 'inflating the chunks',
    units: ITERATIONS,
    run: () => `${streams.reduce((sum, stream) => sum + inflateSync(stream).length, 0)} bytes`,
  },
  {
    name: 'readChunks, with all 11 columns',
    units: ITERATIONS,
    target: 3,
    async run(): Promise<string> {
      let count = 0
      for await (const { metrics } of readChunks(file))
        for (const { values } of metrics) count += values.length
      return `${count} values`
    },
  },
])
