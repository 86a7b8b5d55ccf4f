// Scripts whose slowdowns show only where they are run as written. Tasks state their durations, so no clock decides.
import { expect, test } from 'vitest'
import { projectWith, takeMarks } from '../support/harnesses.js'
import { runInProcess } from '../support/in-process.js'
import { writeFiles } from '../support/index.js'
import { field, project } from '../support/project.js'

const script = (options, tasks, before = '') => `import { Bench } from 'tinybench'
  import * as lib from './lib.js'
  ${before}
  const bench = new Bench(${JSON.stringify(options)})
  ${Object.entries(tasks)
    .map(([name, ms]) => `bench.add('${name}', () => ({ overriddenDuration: ${ms} }))`)
    .join('\n')}
  await bench.run()`

/** Commits the files, and then doubles the library's COST. */
function edited(lib, files) {
  const made = project({ 'lib.js': lib, ...files })
  made.commit()
  writeFiles(made.cwd, { 'lib.js': lib.replaceAll('COST = 1', 'COST = 2') })
  return {
    ...made,
    judge: (...more) => made.run(['--against', 'main', '--overwrite', '--budget', '50s', ...more]),
  }
}

const findingsOf = (result, ...codes) =>
  result
    .json()
    .findings.filter(({ code }) => codes.includes(code))
    .map(({ code, benchmark }) => `${code} ${benchmark}`)
    .sort()

test('the end of a corpus, the misses of a cache and a first call are all measured', () => {
  const lib = `const COST = 1
    let [next, known, table] = [0, new Set(), undefined]
    export const corpus = () => (next++ % 3000 < 1500 ? 1 : 3 * COST)
    export const cached = (key) => (known.has(key) ? 0.001 : (known.add(key), COST))
    export const lazy = () => (table ? 0.001 : (table = 50 * COST))`
  const { judge } = edited(lib, {
    'corpus.bench.js': script({ iterations: 3000, time: 0, warmup: false }, { corpus: 'lib.corpus()' }),
    'cache.bench.js': script(
      { iterations: 50, time: 0, warmupIterations: 5, warmupTime: 0 },
      { cached: 'lib.cached(i++ % 60)' },
      'let i = 0',
    ),
    'lazy.bench.js': script({ iterations: 1, time: 0, warmup: false }, { lazy: 'lib.lazy()' }),
  })
  const result = judge('--measure-all', '--processes', '3', '--budget', '1ms')
  expect(field(result, 'ratio')).toEqual({
    corpus: expect.closeTo(7 / 4),
    cached: expect.closeTo(2),
    lazy: expect.closeTo(2),
  })
  expect(field(result, 'reason').corpus).toContain('as the script is written')
})

test('a task that reads what an earlier one built is measured after it, also under a filter, and alone with --isolate', () => {
  const lib = `let size = 0
    export const add = () => (size = Math.min(10, size + 1), 1)
    export const search = () => { const COST = 1; return 0.001 + size * COST }`
  const { judge } = edited(lib, {
    'a.bench.js': script({ time: 20 }, { add: 'lib.add()', search: 'lib.search()' }),
  })
  expect(judge('--filter', 'search').json().benchmarks).toMatchObject([
    { name: 'search', verdict: 'slower', difference: 'it runs the edited search (lib.js)' },
  ])
  expect(field(judge('--filter', 'search', '--isolate', '--processes', '1'), 'ratio')).toEqual({ search: 1 })
})

test('a script that has inputs for just its own calls is measured, with a baseline and without', () => {
  const options = { iterations: 20, time: 0, warmupIterations: 5, warmupTime: 0, throws: true }
  const { judge, run } = edited('const COST = 1\nexport const use = (job) => job.size * COST', {
    'a.bench.js': script(
      options,
      { use: 'lib.use(jobs.pop())' },
      'const jobs = Array(25).fill({ size: 0.01 })',
    ),
  })
  const compared = judge()
  expect(compared.json().benchmarks).toMatchObject([{ verdict: 'slower', ratio: expect.closeTo(2) }])
  const alone = run(['--overwrite', '--processes', '2'])
  expect(alone.json().benchmarks).toMatchObject([{ failed: false, processes: 2, iterations: 40 }])
  expect(findingsOf(alone, 'measured-as-written')).toEqual(['measured-as-written use'])
})

test('an edit that runs only in the warm-up is warned of, and the advice of --cold measures it', () => {
  const lib =
    'let known\nfunction compile() { const COST = 1; return 9 * COST }\nexport const find = () => (known ? 1 : (known = compile()))'
  const { judge, cwd } = edited(lib, { 'a.bench.js': script({}, { find: 'lib.find()' }) })
  const warm = judge('--processes', '1')
  expect(findingsOf(warm, 'edit-before-timing')).toEqual(['edit-before-timing find'])
  expect(warm.warnings.join()).toContain('--cold')
  // The first call and nine more.
  const cold = (...more) =>
    runInProcess(['--against', 'main', '--out', 'out', '--overwrite', '--cold', ...more], { cwd })
  expect(cold().json().benchmarks).toMatchObject([{ verdict: 'slower', ratio: expect.closeTo(27 / 18) }])
  expect(cold('--warmup', '1s').status).toBe(2)
})

test('a task that drops promises or timers, or runs none of the project, is warned of', () => {
  const { judge } = edited('export const save = async () => { await null }\nexport const plain = () => 1', {
    'a.bench.js': `import { Bench } from 'tinybench'
      import { plain, save } from './lib.js'
      const done = { overriddenDuration: 1 }
      await new Bench()
        .add('dropped', () => (save(), done))
        .add('awaited', async () => (await save(), await new Promise(setImmediate), done))
        .add('timer', () => (setTimeout(plain), plain(), done))
        .add('passed on', () => (void (() => plain()), done))
        .run()`,
  })
  expect(findingsOf(judge('--processes', '1', '--budget', '1ms'), 'pending-work', 'no-project-code')).toEqual(
    ['no-project-code passed on', 'pending-work dropped', 'pending-work timer'],
  )
})

test('a hook that Vitest does not run is named with its benchmarks', () => {
  const { run } = projectWith(
    { vitest: 'vitest' },
    {
      'a.bench.js': `import { beforeAll, bench, describe } from 'vitest'
      beforeAll(() => {})
      describe('rows', () => { beforeAll(() => {}); bench('nested', () => {}) })
      bench('top', () => {})`,
    },
  )
  const { findings } = run(['--processes', '1', '--filter', 'top']).json()
  expect(
    findings.filter(({ code }) => code === 'hook-not-run').map(({ message }) => message.match(/".*"/)[0]),
  ).toEqual(['"a.bench.js > rows > nested"'])
})

const IN_EACH_HARNESS = {
  tinybench: "import { Bench } from 'tinybench'\nawait new Bench().add('a', a).add('b', b).run()",
  mitata: "import { bench, run } from 'mitata'\nbench('a', a)\nbench('b', b)\nawait run()",
  benchmark: "import Benchmark from 'benchmark'\nnew Benchmark.Suite().add('a', a).add('b', b).run()",
  vitest: "import { bench } from 'vitest'\nbench('a', a)\nbench('b', b)",
}

test.each(Object.keys(IN_EACH_HARNESS))('one process a side serves all tasks of %s', (harness) => {
  const tasks = "const [a, b] = ['a', 'b'].map((name) => () => { mark(name); spend(1) })\n"
  const made = projectWith(
    { [harness]: harness },
    { 'a.bench.js': tasks + IN_EACH_HARNESS[harness], '.gitignore': 'node_modules\nout\nmarks' },
  )
  made.commit()
  const result = made.against(['--node-option=--require=./probe.cjs', '--processes', '2'])
  expect(Object.values(field(result, 'head'))).toMatchObject(Array(2).fill({ processes: 2, failed: false }))
  // The head's probe, and its two rounds.
  expect(takeMarks(made.cwd)).toEqual(Array(3).fill(['a', 'b']))
})

test('benches that run side by side are all measured', () => {
  const { against } = edited('const COST = 1\nexport const cost = () => COST', {
    'a.bench.js': `import { Bench } from 'tinybench'
      import { cost } from './lib.js'
      const task = async () => (await new Promise(setImmediate), { overriddenDuration: cost() })
      await Promise.all(['a', 'b'].map((name) => new Bench({ name }).add('1', task).add('2', task).run()))`,
  })
  expect(Object.values(field(against(['--processes', '2']), 'ratio'))).toEqual(
    Array(4).fill(expect.closeTo(2)),
  )
})

test('a task that calls only WebAssembly is not said to run none of the project', () => {
  const bytes = '0061736d010000000105016000017f03020100070501016600000a0601040041010b'
  const lib = `export const { f } = new WebAssembly.Instance(new WebAssembly.Module(Buffer.from('${bytes}', 'hex'))).exports`
  const { judge } = edited(lib, { 'a.bench.js': script({}, { call: 'lib.f()' }) })
  const result = judge('--processes', '1')
  expect([field(result, 'sameCode'), findingsOf(result, 'no-project-code')]).toEqual([{ call: true }, []])
})
