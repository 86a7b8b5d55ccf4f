import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { chunksOf, fixture, ROOT } from '../support/index.js'

// Files of other projects are not ours to ship. CONTRIBUTING.md says how to supply them.
const PUBLIC = process.env.PERFREC_SAMPLES ?? join(ROOT, '../shared/ftdc-samples/public')

describe.each([
  ['files from the Go library', fixture('go')],
  ['files from servers and other projects', PUBLIC],
])('%s', (_, folder) => {
  if (!existsSync(folder)) {
    test('give their known values', ({ skip }) => skip('no sample folder; set PERFREC_SAMPLES'))
    return
  }
  const files = Object.entries(JSON.parse(readFileSync(join(folder, 'expected.json'), 'utf8')))
  test.each(files)('%s gives its known values', async (name, expected) => {
    const warnings = []
    const chunks = await chunksOf(join(folder, name), { onWarning: (message) => warnings.push(message) })
    const metrics = chunks.flatMap((chunk) => chunk.metrics)
    const checksum = metrics
      .filter(({ type }) => type !== 'double')
      .reduce((sum, metric) => metric.exact().reduce((a, b) => a + b, sum), 0n)
    expect({
      chunks: chunks.length,
      samples: chunks.reduce((sum, chunk) => sum + chunk.sampleCount, 0),
      values: metrics.reduce((sum, metric) => sum + metric.values.length, 0),
      checksum: String(BigInt.asUintN(64, checksum)),
    }).toEqual({ ...expected, columns: undefined })
    for (const [path, column] of Object.entries(expected.columns)) {
      const values = metrics
        .filter((metric) => metric.path === path)
        .flatMap((metric) => Array.from(metric.type === 'double' ? metric.values : metric.exact(), String))
      expect(
        typeof column === 'string' ? values.join(' ') : { first: values[0], last: values.at(-1) },
      ).toEqual(column)
    }
    expect(warnings).toHaveLength(name === 'perf-go-small-old.ftdc' ? 1 : 0)
  })
})
