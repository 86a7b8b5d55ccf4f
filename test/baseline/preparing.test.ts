import { execFileSync, execSync } from 'node:child_process'
import { existsSync, symlinkSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { runInProcess } from '../support/in-process.js'
import { tempDir, writeFiles } from '../support/index.js'
import { advised, field, project, script } from '../support/project.js'

const using = (path) => script({ x: 'ms' }, { before: `import ms from ${JSON.stringify(path)}` })
const BUILDS = JSON.stringify({ type: 'module', scripts: { build: 'mkdir -p dist && cp src/lib.js dist' } })

describe('builds', () => {
  const built = (more = {}, ignored = 'dist') => {
    const made = project({
      '.gitignore': `node_modules\nout\n${ignored}\n`,
      'package.json': BUILDS,
      'src/lib.js': 'export default 1',
      'dist/lib.js': 'export default 1',
      'b.js': using('./dist/lib.js'),
      ...more,
    })
    made.commit()
    writeFiles(made.cwd, { 'src/lib.js': 'export default 3' })
    utimesSync(join(made.cwd, 'dist/lib.js'), 1, 1)
    return made
  }

  test('an output that the baseline lacks stops the run with the flag that builds both sides', () => {
    const { survey } = built()
    const { status, stderr } = survey(['b.js'])
    expect([status, advised(stderr)]).toEqual([2, ['--build', 'npm run build']])
    expect(survey(['b.js', ...advised(stderr)]).ratios.x).toBeCloseTo(3)
    expect(survey(['b.js', '--copy', 'dist'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would run the head's dist/lib.js"),
    })
  })

  test('beside a script that runs, the other is shown as failed in the base', () => {
    const result = built({ 'c.js': script({ y: 1 }) }).against(['b.js', 'c.js', '--processes', '2'])
    expect([result.status, field(result, 'verdict')]).toEqual([0, { x: 'inconclusive', y: 'unchanged' }])
    expect(field(result, 'reason').x).toMatch(
      /^it failed in the base \(its script b.js exited .* 'dist\/lib.js'/,
    )
    expect(result.json().warnings).toContainEqual(
      expect.stringMatching(/^b.js fails in the baseline; .* --build/),
    )
  })

  test.each([
    ['an ignored', 'dist', ['--setup', 'npm run build']],
    ['a committed', '', []],
  ])('%s output that is older than its source cannot pass', (_, ignored, flags) => {
    const { against, survey } = built({}, ignored)
    const stale = against(['b.js', '--processes', '2', ...flags]).json()
    expect(stale).toMatchObject({
      decided: false,
      warnings: [
        'b.js loads dist/lib.js, a build that is older than src/lib.js; pass --build "npm run build"',
      ],
      benchmarks: [{ verdict: 'inconclusive', ratio: 1 }],
    })
    expect(survey(['b.js', ...flags, ...advised(stale.warnings[0])]).ratios.x).toBeCloseTo(3)
  })

  test('a committed lib that mirrors src is a build too', () => {
    const { survey } = built({ 'lib/lib.js': 'export default 1', 'b.js': using('./lib/lib.js') })
    expect(survey(['b.js']).warnings).toEqual([
      expect.stringContaining('lib/lib.js, a build that is older than src/lib.js'),
    ])
  })

  test('a bundle is out of date where a workspace that went into it has changed', () => {
    const { survey, cwd } = built({
      'package.json': JSON.stringify({ ...JSON.parse(BUILDS), devDependencies: { core: '*' } }),
      'core/package.json': '{ "name": "core" }',
      'core/index.js': '',
    })
    utimesSync(join(cwd, 'src/lib.js'), 0, 0)
    expect(survey(['b.js', '--setup', 'npm run build']).warnings).toEqual([
      expect.stringContaining('older than core/index.js'),
    ])
  })

  test("data beside a build is copied alone, and a build that leaves the head's output is refused", () => {
    const before = `import ms from './dist/lib.js'; import fs from 'node:fs'; fs.readFileSync('dist/data')`
    const { survey } = built({ 'dist/data': '', 'b.js': script({ x: 'ms' }, { before }) })
    const flags = ['b.js', '--build', 'npm run build']
    expect(advised(survey(flags).stderr)).toEqual(['--copy', 'dist/data'])
    expect(survey([...flags, '--copy', 'dist/data']).ratios.x).toBeCloseTo(3)
    expect(survey(['b.js', '--build', 'true', '--copy', 'dist']).stderr).toContain(
      "would run the head's dist/lib.js",
    )
  })

  test('a workspace package is built by its own script, also from a sub-package and where it never was', () => {
    const { survey, commit, cwd } = project({
      '.gitignore': 'node_modules\nout\ndist\n',
      'package.json': '{ "workspaces": ["packages/*"] }',
      'packages/my lib/package.json': BUILDS,
      'packages/my lib/src/lib.js': 'export default 1',
      'packages/bench/package.json': '{ "type": "module" }',
      'packages/bench/b.js': using('lib/dist/lib.js'),
    })
    symlinkSync('../packages/my lib', join(cwd, 'node_modules/lib'))
    commit()
    writeFiles(cwd, { 'packages/my lib/src/lib.js': 'export default 3' })
    const flags = advised(survey(['b.js'], {}, 'packages/bench').stderr)
    expect(survey(['b.js', ...flags], {}, 'packages/bench').ratios.x).toBeCloseTo(3)
    const fromRoot = advised(survey(['packages/bench/b.js']).stderr)
    expect(survey(['packages/bench/b.js', ...fromRoot]).ratios.x).toBeCloseTo(3)
  })

  test("a build finds git at the baseline's commit, and leaves the user's repository alone", () => {
    const { survey, cwd, git } = built()
    git('tag', 'v1')
    const build = 'npm run build && test $(git describe --tags) = v1'
    const result = survey(['b.js', '--build', build, '--setup', 'git config left.here 1'])
    expect([result.ratios.x, git('config', '--list').includes('left.here')]).toEqual([
      expect.closeTo(3),
      false,
    ])
    expect(existsSync(join(cwd, 'dist/lib.js'))).toBe(true)
  })
})

test('a file that Node itself misses in the baseline is named', () => {
  const { survey, commit } = project({
    '.gitignore': 'node_modules\nout\n.env\n',
    '.env': 'MS=2',
    'b.js': script({ x: '+process.env.MS' }),
  })
  commit()
  const flags = ['b.js', '--node-option=--env-file=.env']
  expect(survey([...flags, ...advised(survey(flags).stderr)]).ratios.x).toBe(1)
})

test('ignored data that only a task reads is named, and --copy brings it', () => {
  const before = `import { existsSync, readdirSync } from 'node:fs'`
  const { survey, commit } = project({
    '.gitignore': 'node_modules\nout\nmy data\n',
    'my data/a/1': '',
    'my data/a/2': '',
    'b.js': script({ x: `existsSync('my data/a') ? readdirSync('my data/a').length : 1` }, { before }),
  })
  commit()
  const [warning] = survey(['b.js']).warnings
  expect(advised(warning)).toEqual(['--copy', 'my data'])
  expect(survey(['b.js', ...advised(warning)])).toMatchObject({
    warnings: [],
    ratios: { x: 1 },
  })
  for (const path of ['nowhere', '..', '.'])
    expect(survey(['b.js', '--copy', path]).stderr).toContain(`--copy ${path}: `)
})

test('ignored data that a script only copies is named too', () => {
  const before = `import fs from 'node:fs'; try { fs.copyFileSync('seed.db', 'node_modules/db') } catch {}`
  const { survey, commit } = project({
    '.gitignore': 'node_modules\nout\n*.db\n',
    'seed.db': '',
    'b.js': script({ x: 1 }, { before }),
  })
  commit()
  expect(advised(survey(['b.js']).warnings[0])).toEqual(['--copy', 'seed.db'])
})

describe("the head's code", () => {
  test.each([
    [
      'by an absolute path, within a task',
      (cwd) => ({
        'b.js': script(
          { x: `require('${cwd}/lib.cjs')` },
          {
            before:
              'import { createRequire } from "node:module"; const require = createRequire(import.meta.url)',
          },
        ),
      }),
    ],
    [
      'through a package that names it',
      (cwd) => ({
        'b.js': using('via/index.js'),
        'node_modules/via/index.js': `module.exports = require('${cwd}/lib.cjs')`,
      }),
    ],
  ])('is refused where the baseline loads it %s', (_, files) => {
    const { survey, commit, cwd } = project({ 'lib.cjs': 'module.exports = 1' })
    writeFiles(cwd, files(cwd))
    commit()
    expect(survey(['b.js']).status).toBe(0)
    writeFiles(cwd, { 'lib.cjs': 'module.exports = 3' })
    expect(survey(['b.js'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("the baseline loads the head's lib.cjs"),
    })
  })

  test('is refused as a copy that --setup leaves in place', () => {
    const { survey, commit, cwd } = project({
      'lib.cjs': 'module.exports = 1',
      'b.js': using('copy/index.js'),
    })
    commit()
    writeFiles(cwd, { 'lib.cjs': 'module.exports = 3', 'node_modules/copy/index.js': 'module.exports = 3' })
    expect(survey(['b.js', '--setup', 'true'])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("is a copy of the head's lib.cjs"),
    })
    expect(survey(['b.js', '--setup', 'cp lib.cjs node_modules/copy/index.js']).ratios.x).toBeCloseTo(3)
  })
})

test.each(['main', 'origin/main', 'v1.0', 'HEAD^1', 'HEAD~2', 'main~1', 'id', 'short id'])(
  'a shallow clone is told how to get %s',
  (name) => {
    const { commit, cwd, git } = project({ 'b.js': script({ x: 1 }) })
    commit()
    git('tag', '-a', 'v1.0', '-m', 'one')
    git('commit', '--allow-empty', '-m', 'two')
    const id = git('rev-parse', 'HEAD').trim()
    git('checkout', '-b', 'feature')
    git('commit', '--allow-empty', '-m', 'three')
    const clone = tempDir()
    execFileSync('git', ['clone', '--depth=1', '--branch=feature', `file://${cwd}`, clone], { stdio: 'pipe' })
    const ref = { id, 'short id': id.slice(0, 8) }[name] ?? name
    const attempt = () => runInProcess(['absent.js', '--against', ref], { cwd: clone }).stderr
    execSync(/run "(git fetch .*)" first/.exec(attempt())[1], { cwd: clone, stdio: 'pipe' })
    expect(attempt()).toMatch(/checking out .*absent.js: no such script/s)
  },
)

test('a set-up finds its programs where PATH is spelled as on Windows', () => {
  const { spawn } = project({ 'b.js': script({ x: 1 }), 'old/b.js': script({ x: 1 }) })
  const env = { PATH: undefined, Path: process.env.PATH }
  expect(spawn(['b.js', '--against', './old', '--processes', '1', '--setup', 'npm -v'], env).status).toBe(0)
})
