import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tookTurns } from '../../src/analysis/verdicts/pairs.js'
import { Driver } from '../../src/load/driver.js'
import { benchmarksIn } from '../../src/recordings/load.js'
import { LoadWindows } from '../../src/runner/child/load-windows.js'
import { LoadPlaces } from '../../src/runner/subjects/loop/places.js'
import { allowedCores } from '../../src/runtime/cores.js'
import { projectWith } from '../support/harnesses.js'
import { lacks } from '../support/index.js'
import { virtualTime } from '../support/virtual-time.js'

/** The calls in each window that a leader takes of a stage, whose call number `i` takes `msOf(i)`. */
async function lead(traffic, ms, msOf) {
  const { timing, sleep, run } = virtualTime()
  let i = 0
  const driver = new Driver(() => sleep(msOf(i++)), { traffic, timeoutMs: 1e4, onEnd() {}, timing })
  const stage = {
    traffic,
    recorded: true,
    leftMs: () => ms - driver.now(),
    window: (quota) => driver.window(quota),
  }
  const [windows, calls] = [new LoadWindows(stage), []]
  while (!windows.over) calls.push((await run(windows.take(undefined))).calls)
  return { calls, unbroken: windows.unbroken, throughput: windows.calls / windows.ms }
}

test('a window takes 15 ms, and at least 8 calls for each client', async () => {
  expect((await lead({ clients: 2 }, 38, () => 1)).calls).toEqual([16, 30, 30])
  expect((await lead({ clients: 2 }, 160, () => 10)).calls).toEqual([16, 16])
})

test('windows grow where a few slow calls would leave clients idle', async () => {
  // Four clients that never paused would make 4 calls in the mean time of one, which is 2 ms.
  const { throughput } = await lead({ clients: 4 }, 2000, (i) => (i % 50 === 20 ? 51 : 1))
  expect(throughput).toBeGreaterThan(0.85 * 2)
})

test('a rate is cut only at idle moments', async () => {
  expect(await lead({ rate: 200 }, 42, () => 1)).toMatchObject({ calls: [3, 3, 3, 0], unbroken: false })
  expect(await lead({ rate: 200 }, 100, () => 7)).toMatchObject({ calls: [20], unbroken: true })
})

test('a side follows the other, ends a stage with it, and waits for it at a border', () => {
  const [places, base, head] = [new LoadPlaces(), {}, {}]
  const after = (side, borders, calls) => {
    places.move(side, { borders, calls })
    return [places.turnOf(base), places.turnOf(head)]
  }
  places.move(head)
  expect(after(base, 1, 0)[0]).toBeUndefined()
  expect(after(head, 1, 0)).toEqual([{}, {}])
  expect(after(head, 1, 30)).toEqual([{ total: 30 }, {}])
  expect(after(head, 2, 45)).toEqual([{ total: 45, last: true }, undefined])
  places.leave(base)
  expect(places.turnOf(head)).toEqual({})
})

const LEAD = `import { appendFileSync, readFileSync } from 'node:fs'
  import { createFileWriter, createRawRecorder, load } from 'perfrec'
  const recorder = (name) => createRawRecorder(createFileWriter(process.env.PERFREC_OUT + '/' + name + '.ftdc'))
  const log = (text) => process.env.PERFREC_PAIR && appendFileSync(process.env.LOG, process.env.PERFREC_SIDE + ' ' + text + '\\n')
  const nap = () => new Promise((resolve) => setTimeout(resolve, 1))`

function comparing(code, files = {}) {
  const made = projectWith({ perfrec: 'perfrec' }, { 'load.js': `${LEAD}\n${code}`, log: '', ...files })
  made.commit()
  writeFileSync(join(made.cwd, 'other.js'), '')
  const LOG = join(made.cwd, 'log')
  const result = made.against(['load.js'], { LOG })
  return {
    result,
    cwd: made.cwd,
    lines: readFileSync(LOG, 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(' ')),
  }
}

test('the sides of a script with a server go through its loads together, on the same cores', async () => {
  const { cwd, lines } = comparing(
    `import { fork } from 'node:child_process'
    import { once } from 'node:events'
    const server = fork('server.js', { silent: true })
    server.stdout.resume()
    await once(server, 'message')
    const cores = (pid) => process.platform === 'linux' && /_list:\\s*(.*)/.exec(readFileSync('/proc/' + pid + '/status', 'utf8'))[1]
    const call = (name) => async () => {
      server.send('')
      await once(server, 'message')
      log([name, cores(process.pid), cores(server.pid)].join(' '))
    }
    await load(recorder('a'), call('a'), { clients: 1, warmup: 20, duration: 100 })
    await load(recorder('b'), call('b'), { clients: 1, duration: 100 })
    server.disconnect()`,
    {
      'server.js': `process.on('message', () => { console.log('.'.repeat(1e4)); process.send('') }).send('')`,
    },
  )
  const stored = await benchmarksIn(join(cwd, 'out/head'))
  expect(stored.map(({ replicates }) => tookTurns(replicates))).toEqual([true, true])
  expect(lines.map(([, name]) => name).join('')).toMatch(/^a+b+$/)
  expect(lines.filter(([side], i) => i > 0 && side !== lines[i - 1][0]).length).toBeGreaterThan(2)
  if (process.platform !== 'linux' || allowedCores().length < 2 || lacks('taskset', '-V')) return
  const seats = [...new Set(lines.map(([, , script, server]) => `${script} ${server}`))]
  expect(seats).toEqual([expect.stringMatching(/^(\d+) (?!\1$)\d+$/)])
})

test.each([
  [
    'has several load() calls at once',
    `await Promise.all(['a', 'b'].map((name) => load(recorder(name), nap, { clients: 1, duration: 20 })))`,
  ],
  [
    'records other iterations during a load()',
    `const step = recorder('b')
    await load(recorder('a'), () => step.measure(nap), { clients: 1, duration: 20 })
    step.endTest()`,
  ],
])('a script that %s runs whole, and is told why', (why, code) => {
  expect(comparing(code).result.stderr).toContain(`load.js ${why}, so whole runs will alternate`)
})
