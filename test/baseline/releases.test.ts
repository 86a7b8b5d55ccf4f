import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { run } from '../../dist/src/index.js'
import { tempDir, writeFiles } from '../support/index.js'
import { manager, pack } from '../support/managers.js'
import { field, project, script } from '../support/project.js'

const json = JSON.stringify
const using = (name) => script({ x: 'ms' }, { before: `import ms from ${json(name)}` })
const LIB = { name: 'lib', version: '2.0.0', type: 'module', exports: './dist/index.js' }

/** Compares a project with a packed release whose task costs 2. */
function againstPacked(files, release = {}, flags = []) {
  const made = project({ '.gitignore': 'node_modules\nout\ndist', ...files })
  made.commit()
  const tarball = join(tempDir(), 'lib.tgz')
  pack(tarball, {
    'package.json': json({ ...LIB, version: '1.0.0' }),
    'dist/index.js': 'export default 2',
    ...release,
  })
  return made.against(['bench/b.js', '--against', tarball, ...flags], manager('npm').env)
}

const BUILT = {
  'package.json': json({ ...LIB, scripts: { build: 'mkdir -p dist && cp src/index.js dist' } }),
  'src/index.js': 'export default 6',
}

test.each(['lib', '../dist/index.js'])(
  "the head's script runs on a tarball by %s, and only the head is built",
  (name) => {
    const result = againstPacked({ ...BUILT, 'bench/b.js': using(name) }, {}, ['--build', 'npm run build'])
    expect([field(result, 'ratio').x, result.warnings]).toEqual([expect.closeTo(3), []])
  },
)

test('a script that loads what the release does not ship is told so', () => {
  const { status, stderr } = againstPacked({ ...BUILT, 'bench/b.js': using('../src/index.js') })
  expect([status, stderr]).toEqual([
    2,
    expect.stringContaining('lib@1.0.0 has no src/index.js; let the script import'),
  ])
})

test('a release in CommonJS, without exports, runs a script that is a module', () => {
  const release = {
    'package.json': json({ name: 'lib', version: '0.1.0' }),
    'index.js': 'module.exports = 2',
  }
  const result = againstPacked(
    { ...BUILT, 'dist/index.js': 'export default 6', 'bench/b.js': using('lib') },
    release,
  )
  expect(field(result, 'ratio').x).toBeCloseTo(3)
})

test.each([
  [
    'a workspace',
    {
      'packages/lib/package.json': json(LIB),
      'packages/lib/dist/index.js': 'export default 6',
      'bench/b.js': using('../packages/lib/dist/index.js'),
    },
  ],
  [
    'a dependency',
    {
      'node_modules/lib/package.json': json(LIB),
      'node_modules/lib/dist/index.js': 'export default 3',
      'app.js': 'import ms from "lib"; export default ms',
      'bench/b.js': using('../app.js'),
    },
  ],
])('a release replaces %s of its name', (kind, files) => {
  expect(field(againstPacked(files), 'ratio').x).toBeCloseTo(kind === 'a workspace' ? 3 : 1.5)
})

test('a script that loads nothing of the release cannot pass, and a release of something else is refused', () => {
  const files = { ...BUILT, 'bench/b.js': script({ x: 1 }) }
  expect(againstPacked(files, {}, ['--processes', '2']).json()).toMatchObject({
    decided: false,
    findings: [{ code: 'release-not-loaded' }],
  })
  expect(againstPacked({ 'bench/b.js': script({ x: 1 }) }).stderr).toContain(
    'lib is neither a package of this project',
  )
})

test("npm:NAME@VERSION comes from the project's registry, with its own dependencies", async () => {
  const folder = tempDir()
  const releases = {
    lib: [{ ...LIB, version: '1.0.0', dependencies: { dep: '1.0.0' } }, 'export { default } from "dep"'],
    dep: [{ ...LIB, name: 'dep', version: '1.0.0' }, 'export default 2'],
  }
  for (const [name, [manifest, code]] of Object.entries(releases))
    pack(join(folder, `${name}.tgz`), { 'package.json': json(manifest), 'dist/index.js': code })
  const server = createServer(({ url }, response) => {
    const [manifest] = releases[url.slice(1)] ?? []
    const version = { ...manifest, dist: { tarball: `${registry}${url}.tgz` } }
    if (url.endsWith('.tgz')) response.end(readFileSync(join(folder, url)))
    else
      response
        .writeHead(manifest ? 200 : 404)
        .end(json({ 'dist-tags': { latest: '1.0.0' }, versions: { '1.0.0': version } }))
  }).listen(0, '127.0.0.1')
  onTestFinished(() => server.close())
  await once(server, 'listening')
  const registry = `http://127.0.0.1:${server.address().port}`
  const { cwd, commit } = project({
    'package.json': json({ ...LIB, dependencies: { dep: '3.0.0' } }),
    'dist/index.js': 'export { default } from "dep"',
    'node_modules/dep/package.json': json({ ...LIB, name: 'dep', version: '3.0.0' }),
    'node_modules/dep/dist/index.js': 'export default 6',
    'b.js': using('lib'),
  })
  commit()
  writeFiles(cwd, {
    '.npmrc': `registry=${registry}\ncache=${folder}/cache\nnoproxy=127.0.0.1\nupdate-notifier=false`,
  })
  // They would override the project's file.
  for (const name of Object.keys(process.env).filter((each) => /^npm_config_/i.test(each)))
    vi.stubEnv(name, undefined)
  onTestFinished(() => vi.unstubAllEnvs())
  const options = {
    cwd,
    files: 'b.js',
    out: 'out',
    overwrite: true,
    measureAll: true,
    processes: 1,
    warmup: '1ms',
  }
  expect(await run({ ...options, against: 'npm:lib@latest' })).toMatchObject({
    warnings: [],
    benchmarks: [{ ratio: expect.closeTo(3) }],
  })
  await expect(run({ ...options, against: 'npm:lib@9.0.0' })).rejects.toThrow('lib@9.0.0" exited with code 1')
  await expect(run({ ...options, against: 'lib@1.0.0' })).rejects.toThrow('write npm:lib@1.0.0')
  await expect(run({ ...options, against: 'npm:--global' })).rejects.toThrow('names no package')
})
