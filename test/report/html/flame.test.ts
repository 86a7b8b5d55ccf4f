import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { parseMetrics } from '../../../src/analysis/metrics.js'
import { compareRuns } from '../../../src/recordings/compare.js'
import { detailsOf, fillOf, labelOf } from '../../../src/report/browser/flame-text.js'
import { comparisonPage } from '../../../src/report/html/comparison-page.js'
import { flameOf } from '../../../src/report/html/flame-frames.js'
import { openPage, screenshot } from '../../support/browser.js'
import { range, recordRun, tempDir } from '../../support/index.js'

const IMAGE = '<img src=x onerror=alert(1)>'
const SCRIPT = '</script><!-- ([a'

/** A call with these own times, in nanoseconds. */
function call(name, base, head, children = [], more = {}) {
  const total = (side, own) => children.reduce((sum, child) => sum + child[side], own)
  const times = { base: total('base', base), head: total('head', head) }
  return { function: name, file: 'src/a.js', line: 7, ...times, edited: false, children, ...more }
}

const recursion = (depth) =>
  range(depth).reduce((inner) => call('descend', 1, 1, [inner]), call('bottom', 0, 5000))
const fan = (count) =>
  call(
    'fan',
    0,
    0,
    range(count).map((i) => call(`leaf${i}`, 1, 2)),
  )

/** The page of a comparison of these benchmarks, after `change` has had its way with the judgement. */
async function pageOf(names, change = (_judgement, _benchmarks) => {}) {
  const side = () => recordRun(tempDir(), Object.fromEntries(names.map((name) => [name, [1, 1.001, 1.002]])))
  const { before, after, ...judgement } = await compareRuns(side(), side(), {})
  change(judgement, [...before, ...after])
  return comparisonPage('title', judgement, before, after)
}

test.each([
  ['deep', () => recursion(20_000), 20_000, 25_000],
  ['wide', () => fan(150_000), 150_000, 300_000],
])('a %s tree is cut down, and loses no time', (_, tree, base, head) => {
  const { frames } = flameOf(tree(), [])
  const total = (key) => frames.reduce((sum, frame) => sum + frame[key], 0)
  expect([total('ownBase'), total('ownHead')]).toEqual([base, head])
  expect(frames.length).toBeLessThan(5010)
  expect(frames.every(({ parent }, i) => parent < i)).toBe(true)
})

test('only a page with profiles carries the library and its licences', async () => {
  const profiled = await pageOf(['a'], (judgement) => {
    judgement.profiles = new Map([['a', { tree: call('root', 1, 2) }]])
  })
  const plain = await pageOf(['a'])
  for (const text of ['setSearchMatch', 'Apache License', 'Permission to use, copy, modify'])
    expect([profiled.includes(text), plain.includes(text)]).toEqual([true, false])
})

test('only the first table has links and intervals, and same code is called so', async () => {
  const page = await pageOf(
    ['a', 'b'],
    ({
      comparison: {
        benchmarks: [a, b],
      },
    }) => {
      Object.assign(a, { sameCode: true, verdict: 'unchanged', ratio: null, low: null, high: null })
      Object.assign(b.head, { cpuTime: 1e6, peakMemory: 1e6 })
    },
  )
  const [main, usage] = page.match(/<table>.*?<\/table>/gs)
  expect([main.match(/<a /g).length, main.match(/<svg /g).length]).toEqual([2, 1])
  expect(usage).toContain('head CPU')
  expect(usage).not.toMatch(/<a |<svg |band of no change/)
  expect(page.match(/<h2>[^<]*same code/g)).toEqual(['<h2>a: unchanged, same code'])
})

test('a comparison of allocations speaks of bytes', async () => {
  const page = await pageOf(['a'], (judgement, benchmarks) => {
    judgement.metrics = parseMetrics(['allocated'])
    for (const replicate of benchmarks.flatMap(({ replicates }) => replicates)) replicate.allocated = 640
  })
  const packed = /<script id="data"[^>]*>([^<]*)/.exec(page)[1]
  const [chart] = JSON.parse(gunzipSync(Buffer.from(packed, 'base64')).toString()).charts
  expect([chart.unit, chart.lines[0].values]).toEqual(['bytes', [640, 640, 640]])
  expect(page).toContain('fewer bytes ←')
  expect(page).not.toMatch(/faster ←|fastest first/)
})

test('a flame graph is zoomed and searched, needs no colour, and keeps names as text', async ({ skip }) => {
  const slowed = call(IMAGE, 1000, 3000, [], { edited: true, file: `${IMAGE}.js` })
  const tree = call('root', 0, 0, [
    call('__proto__', 1000, 1000, [slowed]),
    call(SCRIPT, 1000, 1000, [call(SCRIPT, 2000, 2000)]),
    call('removed', 1000, 0),
  ])
  const trees = { a: tree, b: recursion(20_000), c: fan(20_000), d: call('root', 0, 0) }
  const out = join(tempDir(), 'report.html')
  const text = await pageOf(Object.keys(trees), (judgement) => {
    judgement.profiles = new Map(Object.entries(trees).map(([name, tree]) => [name, { tree }]))
    judgement.comparison.benchmarks[0].causes = [
      { function: IMAGE, file: slowed.file, line: 7, change: 2000 },
    ]
  })
  writeFileSync(out, text)
  const { page, errors } = await openPage(skip, { offline: true })
  await page.goto(pathToFileURL(out).href)
  const [graph, deep] = await page.locator('.flame').all()
  /** Each frame's label, its pattern and its width in eighths of the graph. */
  const frames = () =>
    graph.locator('g').evaluateAll((all) =>
      all
        .map((g) => {
          const rect = g.querySelector('rect')
          const pattern = document.querySelector(/#[\w-]+/.exec(rect.getAttribute('fill'))[0])
          const eighths = (8 * rect.width.baseVal.value) / g.ownerSVGElement.width.baseVal.value
          return `${g.querySelector('div').textContent} | ${pattern.id} | ${Math.round(eighths)}`
        })
        .sort(),
    )
  const whole = [
    '+1.00 µs root | flame-slower | 8',
    `+2.00 µs ${IMAGE}, edited | flame-slower-cause | 3`,
    '+2.00 µs __proto__ | flame-slower | 4',
    '-1.00 µs removed | flame-faster | 1',
    `${SCRIPT} | flame-plain | 2`,
    `${SCRIPT} | flame-plain | 3`,
  ]
  await expect.poll(frames, { timeout: 10_000 }).toEqual(whole)
  await screenshot(page, 'flame')

  await graph.locator('g[data-edited]').hover()
  expect(await graph.locator('.flame-details').innerText()).toContain(`${IMAGE} (${IMAGE}.js:7), edited`)
  await graph.locator('g[name$=__proto__]').click()
  await expect
    .poll(frames, { timeout: 10_000 })
    .toEqual([whole[0], whole[1].replace(/3$/, '6'), whole[2].replace(/4$/, '8')])

  // The matches lie outside the zoom, and one calls the other.
  await graph.locator('input').fill('([A')
  expect(await graph.getByRole('status').innerText()).toMatch(/^2 frames: 3.00 µs → 3.00 µs/)
  await graph.locator('input').press('Enter')
  await expect.poll(frames, { timeout: 10_000 }).toContain(`${SCRIPT} | flame-plain | 8`)
  await graph.getByRole('button').click()
  await expect.poll(frames, { timeout: 10_000 }).toEqual(whole)
  expect(await graph.locator('g[data-unmatched]').count()).toBe(4)

  await deep.locator('input').fill('bottom')
  await deep.locator('input').press('Enter')
  expect(await deep.locator('.flame-details').innerText()).toMatch(/^bottom .*only in the head\n.*\+5.00 µs/)
  expect(await page.locator('#s2 g[name$="(other calls)"]').count()).toBe(1)
  expect(await page.locator('#s3').innerText()).toContain('no samples')
  expect([await page.locator('img').count(), errors]).toEqual([0, []])
})

test("one side's frames have their shares, and none is slower or new", () => {
  const flame = flameOf(call('root', 0, 3000, [call('scan', 0, 1000)]), [], true)
  const scan = flame.frames[1]
  expect([fillOf(scan, flame), labelOf(scan, flame), detailsOf(scan, flame)]).toEqual([
    'plain',
    'scan 1.00 µs',
    'scan (src/a.js:7)\nWith its calls: 1.00 µs (25.0%). By itself: 1.00 µs (25.0%).',
  ])
})
