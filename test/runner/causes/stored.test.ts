// Causes from stored profiles, whose samples are counted out here: each stands for 1 µs a call.
import { cpSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { changedInTime } from '../../../src/analysis/causes/explain.js'
import { Noise } from '../../../src/analysis/causes/noise.js'
import { parseMetrics } from '../../../src/analysis/metrics.js'
import { compare, summarize } from '../../../src/index.js'
import { compareRuns } from '../../../src/recordings/compare.js'
import { listProfiles } from '../../../src/recordings/find-files.js'
import { claimFolder } from '../../../src/recordings/output-folder.js'
import { comparisonBlocks } from '../../../src/report/comparison-view.js'
import { renderMarkdown } from '../../../src/report/markdown.js'
import { summaryBlocks } from '../../../src/report/summary-view.js'
import { renderTerminal } from '../../../src/report/terminal.js'
import { perfrec, range, record, tempDir } from '../../support/index.js'

const SLICES = 12
const keys = new Map()

/**
 * `stacks` has the samples of a slice by stack, as in "main parse* (garbage collector)". A star marks an edited
 * function, and a plus one that only this side has. An exclamation mark is for a call that an edit has added. A count may depend on the slice.
 */
function profileOf(stacks, note) {
  const nodes = [
    { id: 1, callFrame: { functionName: '(root)', url: '', lineNumber: -1 }, children: [], key: 0 },
  ]
  const nodeOf = (stack) =>
    stack.split(' > ').reduce((parent, word) => {
      const [, functionName, mark] = /^(.*?)([*+!]?)$/s.exec(word)
      keys.set(functionName, keys.get(functionName) ?? keys.size + 1)
      const key = keys.get(functionName)
      const known = nodes.find((node) => node.key === key && parent.children.includes(node.id))
      if (known) return known
      const url = /^\((g|p|i)|^RegExp/.test(functionName) ? '' : 'src/a.ts'
      const edit = { '*': 'edited', '+': 'alone' }[mark]
      nodes.push({
        id: nodes.length + 1,
        callFrame: { functionName, url, lineNumber: 6 },
        children: [],
        key,
        edit,
        editedCall: mark === '!' || undefined,
      })
      parent.children.push(nodes.length)
      return nodes.at(-1)
    }, nodes[0])
  const parts = range(SLICES).map((i) =>
    Object.entries(stacks).flatMap(([stack, count]) =>
      Array(count.call?.(null, i) ?? count).fill(nodeOf(stack).id),
    ),
  )
  const slices = parts.map(({ length }, i) => ({
    pair: i % 2,
    calls: 1,
    duration: 1000 * length,
    samples: length,
  }))
  const samples = parts.flat()
  const measured = (1000 * samples.length) / SLICES
  return {
    nodes,
    samples,
    perfrec: { version: 1, benchmark: 'parse', inlining: false, measured, slices, ...note },
  }
}

/** A run of six pairs, with its profiles. */
function storeRun(base, head, { folder = tempDir(), id = 'one', earlier = [], ...note } = {}) {
  const pairs = range(6).map((i) => `${id}-${i}`)
  for (const [side, stacks] of Object.entries({ base, head })) {
    const profile = profileOf(stacks, { id, pairs: [...earlier, ...pairs], ...note })
    for (const [i, pair] of pairs.entries()) {
      const ms = (profile.perfrec.measured / 1e6) * (1 + (side === 'head' ? i / 1e4 : 0))
      record(join(folder, side, `${pair}.ftdc`), [ms, ms], { name: 'parse', own: { pair } })
    }
    writeFileSync(join(folder, side, `${id}.perfrec.cpuprofile`), JSON.stringify(profile))
  }
  return { folder, pairs, base: join(folder, 'base'), head: join(folder, 'head') }
}

const judge = ({ base, head }, options = {}) => compareRuns(base, head, options)
const namesIn = async (run, options?) =>
  (await compare(run.base, run.head, options)).benchmarks[0].causes.map((cause) => cause.function)

async function describedCauses(base, head, note?) {
  const text = renderTerminal(comparisonBlocks(await judge(storeRun(base, head, note))), false)
  return /^parse {2}\w+ {2}\S+% {3}(.*)/m.exec(text)[1]
}

const GC = '(garbage collector)'
const SIMPLE = [
  { main: 400, 'main > readWord*': 100, [GC]: 20 },
  { main: 400, 'main > readWord*': 190, [GC]: 50 },
]

describe('the blame', () => {
  test('is by function, largest first, in nanoseconds a call', async () => {
    const run = storeRun(...SIMPLE)
    expect((await compare(run.base, run.head)).benchmarks[0].causes).toEqual([
      { function: 'readWord', file: 'src/a.ts', line: 7, change: 90_000 },
      { function: 'garbage collection', file: null, line: null, change: 30_000 },
    ])
    expect((await compare(run.head, run.base)).benchmarks[0]).toMatchObject({
      verdict: 'faster',
      causes: [{ change: -90_000 }, { change: -30_000 }],
    })
    expect(await describedCauses(...SIMPLE)).toBe(
      'readWord (src/a.ts:7) +90.0 µs a call, edited; garbage collection +30.0 µs',
    )
  })

  test('goes to the nearest edit, for more calls of what did not change', async () => {
    const stacks = (count) => ({ 'main*': 100, 'main* > scan* > peek': count, 'main* > peek': 100 })
    expect(await describedCauses(stacks(50), stacks(150))).toBe(
      'scan (src/a.ts:7) +100 µs a call, edited, mostly in peek (src/a.ts:7); other edited code that ran: main (src/a.ts:7)',
    )
  })

  test('takes in the regular expressions and the closures of a function', async () => {
    expect(
      await describedCauses({ main: 100, 'main > RegExp: a': 10 }, { main: 100, 'main > RegExp: a|b': 90 }),
    ).toBe('main (src/a.ts:7) +80.0 µs a call, mostly in RegExp: a|b')
    expect(await describedCauses({ 'sum*': 100 }, { 'sum*': 100, 'sum* > (anonymous)+': 60 })).toBe(
      'sum (src/a.ts:7) +60.0 µs a call, edited',
    )
  })

  test('takes back from an unedited caller the samples in which V8 skipped the edited function', async () => {
    const base = { main: 100, 'main > join*': 10 }
    expect(await describedCauses(base, { main: 180, 'main > join*': 30 })).toBe(
      'join (src/a.ts:7) +100 µs a call, edited',
    )
    expect(await describedCauses(base, { ...base, main: 200 })).toBe(
      'main (src/a.ts:7) +100 µs a call; edited code that ran: join (src/a.ts:7)',
    )
  })

  test('goes to the edit that has begun to call another edited function', async () => {
    const base = { 'scan*': 300, 'check*': 10 }
    expect(await namesIn(storeRun(base, { ...base, 'check* > scan*': 100 }))).toEqual(['check'])
    expect(await namesIn(storeRun({ 'check*': 300 }, { 'check*': 300, 'check* > scan*': 100 }))).toEqual([
      'scan',
    ])
  })

  test('shows work that has moved to a new function', async () => {
    expect(
      await describedCauses({ 'main*': 100, 'main* > old+': 50 }, { 'main*': 100, 'main* > fresh+': 120 }),
    ).toBe(
      'fresh (src/a.ts:7) +120 µs a call, new; old (src/a.ts:7) -50.0 µs, removed; other edited code that ran: main (src/a.ts:7)',
    )
  })

  test('leads to the edits where it is all garbage collection, and says where V8 inlined', async () => {
    const stacks = (count) => ({ main: 100, 'main > keep*': 10, [GC]: count })
    expect(await describedCauses(stacks(10), stacks(90), { inlining: true })).toBe(
      'garbage collection +80.0 µs a call; edited code that ran: keep (src/a.ts:7); ' +
        'the change shows only with inlining, so a function here includes those inlined into it',
    )
  })

  test.each([
    ['one slice', (i) => (i === 0 ? 700 : 100)],
    ['one pair of processes', (i) => (i % 2 === 0 ? 200 : 100)],
  ])('is on nothing where the difference is that of %s', async (_, count) => {
    const [base, head] = [100, count].map((each) => ({ main: 100, 'main > scan*': each }))
    expect(await describedCauses(base, head)).toMatch(/^no function stands out from the noise/)
    expect(await namesIn(storeRun(base, { main: 100, 'main > scan*': 150 }))).toEqual(['scan'])
  })

  test('is on a function that is slower in each pair of processes, however unlike the amounts', async () => {
    const stacks = (count) => ({ main: 500, 'main > scan*': count })
    expect(
      await namesIn(
        storeRun(
          stacks(10),
          stacks((i) => (i % 2 === 0 ? 100 : 900)),
        ),
      ),
    ).toEqual(['scan'])
  })

  test('allows for a change in the machine, where a slow call gives only one slice', () => {
    const frames = (base, head) =>
      Object.entries({ base, head }).map(([side, time]) => ({ side, self: [time] }))
    const noise = new Noise([{ pair: 0 }], { base: 0.001, head: 0.001 })
    const standsOut = ({ change, error }) => change > noise.errorsFor(0.05) * error
    expect([150, 300].map((head) => standsOut(noise.differenceOf(frames(100, head))))).toEqual([false, true])
  })

  test('is not sought for a verdict on bytes', async () => {
    const judgement = await judge(storeRun(...SIMPLE))
    expect(changedInTime(judgement)).toHaveLength(1)
    expect(changedInTime({ ...judgement, metrics: parseMetrics(['allocated']) })).toEqual([])
  })
})

describe('where the functions that ran were logged', () => {
  const logged = (...names) => ({
    edits: names.map((functionName, i) => {
      keys.set(functionName, keys.get(functionName) ?? keys.size + 1)
      const callFrame = { functionName, url: 'src/a.ts', lineNumber: i === 0 ? 6 : i }
      return { key: keys.get(functionName), edit: 'edited', callFrame }
    }),
  })
  const deep = (count) => ({ 'match*': 100, 'match* > lookup': 10, 'match* > lookup > compile': count })

  test('a harmless edit above does not hide the function whose own time rose, nor an edit without samples', async () => {
    const note = logged('match', 'keyOf')
    expect(await describedCauses(deep(0), deep(100), note)).toBe(
      'compile (src/a.ts:7) +100 µs a call; edited code that ran: keyOf (src/a.ts:2), match (src/a.ts:7)',
    )
    const run = storeRun(deep(0), deep(100), note)
    expect((await compare(run.base, run.head)).benchmarks[0].edits).toEqual([
      { function: 'keyOf', file: 'src/a.ts', line: 2 },
      { function: 'match', file: 'src/a.ts', line: 7 },
    ])
  })

  test('nor does it take the samples in which V8 skipped its callee', async () => {
    const stacks = (own, called) => ({ 'report*': own, 'report* > total': called })
    expect(await describedCauses(stacks(1, 10), stacks(41, 110), logged('report', 'make'))).toMatch(
      /^total \(src\/a.ts:7\) \+140 µs a call; edited code that ran: make/,
    )
  })

  test('the only edit answers for what it calls, and names where the time is', async () => {
    const run = storeRun(deep(0), deep(100), logged('match'))
    expect((await compare(run.base, run.head)).benchmarks[0].causes).toMatchObject([
      { function: 'match', change: 100_000, within: { function: 'compile' } },
    ])
  })

  test('one of several edits answers for a call that it added, and for a change that is spread thinly', async () => {
    const note = logged('match', 'keyOf')
    expect(await describedCauses({ 'match*': 100 }, { 'match*': 100, 'match* > clone!': 80 }, note)).toBe(
      'match (src/a.ts:7) +80.0 µs a call, edited, mostly in clone (src/a.ts:7); other edited code that ran: keyOf (src/a.ts:2)',
    )
    const spread = (count) => Object.fromEntries(range(20).map((i) => [`match* > part${i}`, count]))
    expect(await namesIn(storeRun(spread(10), spread(20), note))).toEqual(['match'])
  })

  test('a harmless edit below an added call does not take the time of its caller', async () => {
    const base = { 'match*': 10, parse: 300, 'parse > format*': 100 }
    const head = { ...base, 'match* > redo! > parse': 150, 'match* > redo! > parse > format*': 50 }
    expect(await namesIn(storeRun(base, head, logged('match', 'format')))).toEqual(['match'])
  })

  test('the edits are listed where nothing stands out', async () => {
    const stacks = (count) => ({ main: 100, 'main > scan': count })
    const head = stacks((i) => (i === 0 ? 700 : 100))
    expect(await describedCauses(stacks(100), head, logged('make'))).toBe(
      'no function stands out from the noise; edited code that ran: make (src/a.ts:7)',
    )
  })
})

test('a rare collection is the cause in full, unless other code explains the change', async () => {
  const base = { main: 100 }
  const once = (count) => (i) => (i === 5 ? count : 0)
  // 600 µs in one of twelve slices.
  expect(await describedCauses(base, { main: 100, [GC]: once(600) })).toBe(
    'garbage collection +50.0 µs a call',
  )
  expect(await namesIn(storeRun(base, { main: 200, [GC]: once(600) }))).toEqual(['main'])
})

describe('after --profile', () => {
  const STACKS = {
    main: 100,
    'main > walk': 200,
    'main > walk > walk': 400,
    'main > walk > peek': 250,
    [GC]: 49,
    tiny: 1,
  }
  const rowsOf = ({ topFunctions }) =>
    topFunctions.map((each) => [each.function, each.self, each.total, each.totalShare])
  const TOP = [
    ['walk', 600e3, 850e3, 0.85],
    ['peek', 250e3, 250e3, 0.25],
    ['main', 100e3, 950e3, 0.95],
    ['garbage collection', 49e3, 49e3, 0.049],
  ]

  test('a summary has the top functions, in which recursion counts once', async () => {
    const summary = await summarize(storeRun(STACKS, STACKS, { requested: true }).head)
    expect(rowsOf(summary.benchmarks[0])).toEqual(TOP)
    expect(renderMarkdown(summaryBlocks(summary))).toContain(
      '| walk | src/a.ts:7 | 60.0% | 600 µs | 85.0% | 850 µs |',
    )
    expect((await summarize(storeRun(...SIMPLE).head)).benchmarks[0]).not.toHaveProperty('topFunctions')
  })

  test('an unchanged benchmark has those of the head, and no cause', async () => {
    const judgement = await judge(storeRun({ other: 999 }, STACKS, { requested: true }))
    const [benchmark] = judgement.comparison.benchmarks
    expect(benchmark).toMatchObject({ verdict: 'unchanged', causes: [] })
    expect(rowsOf(benchmark)).toEqual(TOP)
    expect(judgement.profiles.get('parse')).toMatchObject({ alone: true, tree: { base: 0 } })
  })

  test('the latest profile counts', async () => {
    const { folder } = storeRun({ last: 9 }, { last: 9 }, { id: 'a', requested: true, at: 2 })
    const { head } = storeRun(STACKS, STACKS, { folder, id: 'b', requested: true, at: 1 })
    expect((await summarize(head)).benchmarks[0].topFunctions).toMatchObject([{ function: 'last' }])
  })
})

test('the call tree has both sides, with what is too small to draw left in its caller', async () => {
  const stacks = (count) => ({ main: 900, 'main > tiny': 1, 'main > scan* > peek': count })
  const { tree } = (await judge(storeRun(stacks(99), stacks(299)))).profiles.get('parse')
  const shape = (node) => [
    node.function,
    Math.round(node.base),
    Math.round(node.head),
    node.edited,
    ...node.children.map(shape),
  ]
  expect(shape(tree)).toEqual([
    'parse',
    1e6,
    1.2e6,
    false,
    ['main', 1e6, 1.2e6, false, ['scan', 99e3, 299e3, true, ['peek', 99e3, 299e3, false]]],
  ])
})

test('a name stays text', async () => {
  const name = '<img src=x>\x1b[2J\n# [a](b) @me'
  const run = storeRun({ [name]: 100 }, { [name]: 200 })
  const blocks = comparisonBlocks(await judge(run))
  expect(renderTerminal(blocks, false)).toContain('<img src=x>\\u001b[2J\\n# [a](b) @me (src/a.ts:7)')
  expect(renderMarkdown(blocks)).toContain('&lt;img src=x&gt;\\\\u001b\\[2J\\\\n# \\[a\\](b) @&#8288;me')
  const out = join(run.folder, 'page.html')
  expect(perfrec(['report', run.base, run.head, '--out', out]).status).toBe(0)
  expect(readFileSync(out, 'utf8')).toContain('[a](b) @me (src/a.ts:7)')
  expect(readFileSync(out, 'utf8')).not.toContain('<img src=x')
})

describe('stored profiles', () => {
  const OTHER = [{ other: 100 }, { other: 200 }]

  test('are not set against those of another run, nor taken for its recordings', async () => {
    const [one, two] = [storeRun(...SIMPLE), storeRun(...OTHER, { id: 'two' })]
    const strays = (side) =>
      cpSync(join(two[side], 'two.perfrec.cpuprofile'), join(one[side], 'one.perfrec.cpuprofile'))
    strays('base')
    expect(await namesIn(one)).toEqual([])
    strays('head')
    expect(await namesIn(one)).toEqual([])
    expect(await namesIn(two)).toEqual(['other'])
  })

  test('of the run that was appended last are the ones that count', async () => {
    const { folder, pairs } = storeRun(...OTHER, { id: 'a' })
    expect(
      await namesIn(storeRun({ last: 100 }, { last: 200 }, { folder, id: 'b', earlier: pairs })),
    ).toEqual(['last'])
  })

  test.each([
    ['cut short', (profile) => JSON.stringify(profile).slice(0, 200)],
    ['of something else', () => 'null'],
    [
      'with a circle',
      (profile) =>
        JSON.stringify({ ...profile, nodes: profile.nodes.map((node) => ({ ...node, children: [1] })) }),
    ],
    [
      'with unknown samples',
      (profile) => JSON.stringify({ ...profile, samples: profile.samples.map(() => 99) }),
    ],
    [
      'with a broken edit',
      (profile) => JSON.stringify({ ...profile, perfrec: { ...profile.perfrec, edits: [null] } }),
    ],
    ['with too few samples', (profile) => JSON.stringify({ ...profile, samples: [] })],
  ])('%s give a warning, and leave the verdict', async (_, damage) => {
    const run = storeRun(...SIMPLE)
    const file = join(run.head, 'one.perfrec.cpuprofile')
    writeFileSync(file, damage(JSON.parse(readFileSync(file, 'utf8'))))
    const warnings = []
    const { benchmarks } = await compare(run.base, run.head, { onWarning: (text) => warnings.push(text) })
    expect(benchmarks).toMatchObject([{ verdict: 'slower', causes: [] }])
    expect(warnings).toEqual([expect.stringContaining(`${file}: skipped a damaged profile`)])
  })

  test("go with --overwrite and stay with --append, and the user's own always stay", async () => {
    const { folder, head } = storeRun(...SIMPLE)
    writeFileSync(join(head, 'mine.cpuprofile'), 'mine')
    const claim = async (ifExists) => {
      const { clear, release } = await claimFolder('.', folder, ifExists)
      clear()
      release()
    }
    await claim('append')
    expect(await listProfiles(folder, false)).toHaveLength(2)
    await claim('overwrite')
    expect(await listProfiles(folder, false)).toEqual([])
    expect(readFileSync(join(head, 'mine.cpuprofile'), 'utf8')).toBe('mine')
  })
})
