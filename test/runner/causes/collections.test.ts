import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { withCollections } from '../../../src/runner/child/cpu-profiler.js'
import { ROOT, tempDir } from '../../support/index.js'

test('the samples within a collection are its own, whichever function V8 gave them to', () => {
  const nodes = [
    { id: 1, callFrame: { functionName: '(root)' }, children: [2] },
    { id: 2, callFrame: { functionName: 'allocate' } },
  ]
  // At 110, 120, 140, 130, 150 and 160.
  const profile = {
    nodes,
    startTime: 100,
    samples: [2, 2, 2, 2, 2, 2],
    timeDeltas: [10, 10, 20, -10, 20, 10],
  }
  const spans = [
    [115, 135],
    [118, 122],
    [155, 170],
  ]
  const marked = withCollections(profile, spans)
  const names = marked.samples.map(
    ({ node }) => marked.nodes.find(({ id }) => id === node).callFrame.functionName,
  )
  expect(names.map((name) => name === '(garbage collector)')).toEqual([false, true, true, false, false, true])
  expect(marked.nodes[0].children).toEqual([2, 3])
})

test("this Node traces a collection, on the system's clock", () => {
  const outfile = join(tempDir(), 'trace.mjs')
  const contents = `import { Session } from 'node:inspector'
    import { traceCollections } from './src/runner/child/collections.ts'
    const session = new Session()
    session.connect()
    const stop = traceCollections(session)
    const now = () => Number(process.hrtime.bigint()) / 1000
    const [before, , after] = [now(), gc(), now()]
    console.log(stop().some(([start, end]) => before <= start && start < end && end <= after))`
  buildSync({ stdin: { contents, resolveDir: ROOT }, bundle: true, format: 'esm', platform: 'node', outfile })
  expect(execFileSync(process.execPath, ['--expose-gc', outfile], { encoding: 'utf8' })).toBe('true\n')
})
