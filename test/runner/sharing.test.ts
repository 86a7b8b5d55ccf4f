// What the two sides share outside their trees. Each task states a cost that depends on what it finds there.
import { readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { lacks, ROOT, tempDir, writeFiles } from '../support/index.js'
import { freePort, POSTGRES, startPostgres } from '../support/postgres.js'
import { field, project, script } from '../support/project.js'

const codes = (result) => result.json().findings.map(({ code }) => code)

/** The base's `lib.js` gives 1, and the head's 3. */
function comparing(text, env = {}) {
  const made = project({ 'lib.js': 'export default 1', 'b.js': text })
  symlinkSync(join(ROOT, 'node_modules/pg'), join(made.cwd, 'node_modules/pg'))
  made.commit()
  writeFiles(made.cwd, { 'lib.js': 'export default 3' })
  const SHARED = join(tempDir(), 'shared')
  const judge = (...flags) => made.against(['b.js', '--processes', '2', ...flags], { SHARED, ...env })
  return { ...made, judge, SHARED }
}

const LEAD =
  'import ms from "./lib.js"; import fs from "node:fs"; const { SHARED, PERFREC_SIDE } = process.env'

describe('a file', () => {
  test.each([
    ['that the set-up writes', 'fs.writeFileSync(SHARED, String(ms))', '+fs.readFileSync(SHARED)'],
    [
      'that only a task renames',
      '',
      '(fs.writeFileSync(SHARED + ".tmp", String(ms)), fs.renameSync(SHARED + ".tmp", SHARED), +fs.readFileSync(SHARED))',
    ],
    [
      'that native code holds open',
      `const fd = process.binding('fs').open(SHARED, fs.constants.O_RDWR | fs.constants.O_CREAT, 0o644)
       fs.writeSync(fd, String(ms)); const byte = Buffer.alloc(1)`,
      '(fs.readSync(fd, byte, 0, 1, 0), +byte)',
    ],
  ])('%s keeps the sides apart, with a warning', (_, setUp, task) => {
    const { judge, SHARED } = comparing(script({ x: task }, { before: `${LEAD}\n${setUp}` }))
    const result = judge()
    expect([field(result, 'ratio').x, result.warnings]).toEqual([
      expect.closeTo(3),
      [expect.stringContaining(`b.js uses ${SHARED} on both sides`)],
    ])
  })

  test('that is named after the side is not shared, and neither is a log or a file of results', () => {
    const before = `${LEAD}; const own = SHARED + PERFREC_SIDE; fs.writeFileSync(own, String(ms)); fs.appendFileSync(SHARED + '.log', 'x')`
    const after = 'fs.writeFileSync(SHARED, "results")'
    const result = comparing(script({ x: '+fs.readFileSync(own)' }, { before, after })).judge()
    expect([field(result, 'ratio').x, codes(result)]).toEqual([expect.closeTo(3), ['files-overwritten']])
  })
})

test.each([
  ['tasks', (before) => script({ x: 'ms', y: 1 }, { before })],
  [
    'a loop',
    (before) => `${before}; import { createFileWriter, createRawRecorder } from 'perfrec'
      const file = createFileWriter('x.ftdc'), recorder = createRawRecorder(file)
      for (let i = 0; i < 50; i++) { recorder.beginIteration(); recorder.endIteration(ms) }
      recorder.endTest(); file.close()`,
  ],
])('--whole never has two processes of %s alive, and tells each its side', (_, textOf) => {
  const before = `${LEAD}; const log = (text) => fs.appendFileSync(SHARED, text + '\\n')
    log(PERFREC_SIDE + ms); process.on('exit', () => log('end'))
    let earlier; try { earlier = fs.readlinkSync(SHARED + '.pid'); process.kill(+earlier, 0); log('overlap') } catch {}
    fs.rmSync(SHARED + '.pid', { force: true }); fs.symlinkSync(String(process.pid), SHARED + '.pid')`
  const { run, SHARED } = comparing(textOf(before))
  const result = run(['b.js', '--against', 'main', '--whole', '--jobs', '2'], { SHARED })
  expect([field(result, 'verdict').x, codes(result)]).toEqual([
    'slower',
    expect.not.arrayContaining(['sides-share']),
  ])
  expect(new Set(readFileSync(SHARED, 'utf8').trim().split('\n'))).toEqual(new Set(['base1', 'head3', 'end']))
})

test('a slowdown that is measured whole gets its cause', () => {
  const lib = (rounds) =>
    `export function spin() { let h = 1; for (let i = 0; i < ${rounds}; i++) h = Math.imul(h, 31) + i | 0; return h }`
  const { run, commit, cwd } = project({
    'lib.js': lib(2e3),
    'b.js':
      'import { Bench } from "tinybench"; import { spin } from "./lib.js"; await new Bench({ time: 20 }).add("x", () => spin()).run()',
  })
  commit()
  writeFiles(cwd, { 'lib.js': lib(2e6) })
  const [{ causes }] = run(['b.js', '--against', 'main', '--whole', '--budget', '3s']).json().benchmarks
  expect(causes[0]).toMatchObject({ function: 'spin', file: 'lib.js' })
})

test('a build, a set-up and a command know their side', () => {
  const { run, SHARED } = comparing('')
  const log = (name) => `echo ${name} $PERFREC_SIDE >> $SHARED`
  const flags = ['--build', log('build'), '--setup', log('setup'), '--command', log('command')]
  run(['--against', 'main', '--processes', '1', ...flags], { SHARED })
  expect([...new Set(readFileSync(SHARED, 'utf8').trim().split('\n'))].sort()).toEqual([
    'build base',
    'build head',
    'command base',
    'command head',
    'setup base',
  ])
})

test('tasks that listen on a fixed port are measured whole, and those on any port in turns', async () => {
  const listening = (port) =>
    script(
      { x: 'ms' },
      {
        before: `${LEAD}; import net from 'node:net'; import { once } from 'node:events'
        const server = net.createServer((socket) => socket.end()).listen(${port}, '127.0.0.1'); await once(server, 'listening')
        await once(net.connect(server.address().port, '127.0.0.1').resume(), 'close'); server.unref()`,
      },
    )
  const port = await freePort()
  const [fixed, any] = [port, 0].map((each) => comparing(listening(each)).judge())
  expect([field(fixed, 'ratio').x, fixed.warnings, fixed.stderr]).toEqual([
    expect.closeTo(3),
    [],
    expect.stringContaining(`listens on port ${port} on both sides`),
  ])
  expect(any.stderr).not.toContain('both sides')
})

describe.skipIf(!process.getBuiltinModule('node:sqlite'))('SQLite', () => {
  const querying = (migration) =>
    script(
      { x: 'cost()' },
      {
        before: `${LEAD}; import { DatabaseSync } from 'node:sqlite'
      const using = (work) => { const db = new DatabaseSync(SHARED); try { return work(db) } finally { db.close() } }
      ${migration}
      const cost = () => using((db) => db.prepare('explain query plan select * from items where kind = 1').get().detail.startsWith('SCAN') ? 100 : 1)`,
      },
    )

  test('a dropped index in the one database is slower', () => {
    const migration = `using((db) => db.exec('drop table if exists items; create table items (id, kind);' + (ms === 1 ? 'create index by_kind on items (kind)' : '')))`
    const result = comparing(querying(migration)).judge()
    expect([field(result, 'ratio').x, codes(result)]).toEqual([expect.closeTo(100), ['sides-share']])
  })

  test('a database that is only read is not shared', () => {
    const { judge, SHARED } = comparing(querying(''))
    const db = new (process.getBuiltinModule('node:sqlite').DatabaseSync)(SHARED)
    db.exec('create table items (id, kind)')
    db.close()
    expect(codes(judge())).toEqual([])
  })
})

test.skipIf(lacks(POSTGRES, '--version'))(
  'PostgreSQL: a dropped index is slower, in one database and in one for each side',
  async () => {
    const SERVER = await startPostgres(['app', 'app_base', 'app_head'])
    const querying = (
      database,
    ) => `import ms from './lib.js'; import pg from 'pg'; import { Bench } from 'tinybench'
    const db = new pg.Client(process.env.SERVER + '/' + ${database}); await db.connect()
    await db.query('drop table if exists items; create table items as select i as kind from generate_series(1, 1000) i')
    if (ms === 1) await db.query('create index on items (kind); analyze items')
    await new Bench({ time: 0, iterations: 3, warmup: false }).add('x', async () => {
      const { rows } = await db.query('explain (analyze, format json) select * from items where kind = 1')
      return { overriddenDuration: 1 + (rows[0]['QUERY PLAN'][0].Plan['Rows Removed by Filter'] ?? 0) }
    }).run()
    await db.end()`
    const one = comparing(querying('"app"'), { SERVER })
    const [shared, whole] = [one.judge(), one.judge('--whole')]
    const each = comparing(querying('"app_" + process.env.PERFREC_SIDE'), { SERVER }).judge()
    expect([shared, whole, each].map((result) => [field(result, 'ratio').x, result.warnings])).toEqual([
      [expect.closeTo(1000), [expect.stringContaining(`uses ${SERVER.split('@')[1]} on both sides`)]],
      [expect.closeTo(1000), []],
      [expect.closeTo(1000), []],
    ])
  },
)
