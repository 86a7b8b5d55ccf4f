import { execSync } from 'node:child_process'
import { readFileSync, rmSync, statSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { CLEAN_ENV, lacks, ROOT, tempDir, writeFiles } from '../support/index.js'
import { manager, pack, RUNTIMES } from '../support/managers.js'
import { advised, project, script } from '../support/project.js'

const json = JSON.stringify
const module = (name, version, value) => ({
  'package.json': json({ name, version, type: 'module', main: 'index.js' }),
  'index.js': `export default ${value}`,
})

/** A workspace whose task costs the product of a dependency's value and a workspace package's. */
function workspace(kind) {
  const { env, install } = manager(kind)
  const made = project(
    {
      '.gitignore': 'node_modules\nout\n.yarn\n.pnp.*\n',
      'pnpm-workspace.yaml': "packages:\n  - 'packages/*' # all\n",
      'b.js': script({ x: 'dep * lib' }, { before: 'import dep from "dep"; import lib from "lib"' }),
    },
    null,
  )
  // Outside the repository, where npm and pnpm name it by a path that climbs.
  const outside = tempDir()
  pack(join(outside, 'tinybench.tgz'), join(ROOT, 'node_modules/tinybench-4'))
  for (const [name, value] of [
    ['dep', 1],
    ['dep', 3],
    ['extra', 1],
  ])
    pack(join(made.cwd, `vendor/${name}-${value}.tgz`), module(name, `${value}.0.0`, value))
  const change = ({ version, lib, packages }) => {
    const dependencies = {
      tinybench: `file:${join(outside, 'tinybench.tgz')}`,
      lib: kind === 'pnpm' ? `workspace:^${version}` : `^${version}`,
      ...Object.fromEntries(packages.map((file) => [file.split('-')[0], `file:vendor/${file}.tgz`])),
    }
    const manifest = {
      name: 'root',
      version,
      private: true,
      type: 'module',
      workspaces: ['packages/*'],
      dependencies,
    }
    writeFiles(made.cwd, { 'package.json': json(manifest, null, 2) })
    writeFiles(join(made.cwd, 'packages/lib'), module('lib', version, lib))
    install(made.cwd)
  }
  change({ version: '1.0.0', lib: 1, packages: ['dep-1'] })
  made.commit()
  return { ...made, change, env, install }
}

test.each([
  ['npm', 'package-lock.json', 'npm ci'],
  ['pnpm', 'pnpm-lock.yaml', 'pnpm install --frozen-lockfile'],
  ['Yarn 1', 'yarn.lock', 'yarn install --pure-lockfile'],
  ['Yarn 4', 'yarn.lock', 'yarn install --immutable'],
])(
  '%s: the baseline installs for a changed dependency, and not for a new one or a new version of its own',
  (kind, lock, command) => {
    const { survey, change, cwd, env } = workspace(kind)
    change({ version: '2.0.0', lib: 2, packages: ['dep-1', 'extra-1'] })
    const mirrored = survey(['b.js'], env)
    expect(mirrored.stderr).not.toContain('installs')
    expect(mirrored.ratios.x).toBeCloseTo(2)

    change({ version: '2.0.0', lib: 2, packages: ['dep-3'] })
    const locked = readFileSync(join(cwd, lock), 'utf8')
    const installed = survey(['b.js'], env)
    expect(installed.stderr).toContain(
      `${lock} differs in main, so the baseline installs its own packages: ${command}`,
    )
    expect([installed.ratios.x, installed.warnings]).toEqual([expect.closeTo(6), []])
    expect(readFileSync(join(cwd, lock), 'utf8')).toBe(locked)
  },
)

test("Plug'n'Play: each side finds its own packages", () => {
  const { survey, change, env } = workspace("Plug'n'Play")
  change({ version: '1.0.0', lib: 2, packages: ['dep-3'] })
  expect(survey(['b.js'], env).ratios.x).toBeCloseTo(6)
})

test.each([
  ['npm', 'npm ci'],
  ['pnpm', 'pnpm install --frozen-lockfile'],
])('%s: --setup may install over a mirror, and overrules the install', (kind, command) => {
  const { survey, change, env } = workspace(kind)
  change({ version: '1.0.0', lib: 2, packages: ['dep-1', 'extra-1'] })
  expect(survey(['b.js', '--setup', command], env).ratios.x).toBeCloseTo(2)
  change({ version: '1.0.0', lib: 2, packages: ['dep-3'] })
  const { stderr } = survey(['b.js', '--setup', 'exit 7'], env)
  expect([stderr.includes('installs'), stderr]).toEqual([
    false,
    expect.stringContaining('exited with code 7'),
  ])
})

test.each([
  ['a patch', 'patches/dep.js', 'patches/dep.js differs in main'],
  ['a copy of a source', 'local.js', "node_modules/dep/index.js is a copy of the head's local.js"],
])("%s that an install script puts into node_modules is the baseline's own", (_, file, notice) => {
  const { env, install } = manager('npm')
  const { survey, commit, cwd } = project(
    {
      [file]: 'export default 1.5',
      'b.js': script({ x: 'dep' }, { before: 'import dep from "dep"' }),
      'package.json': json({
        type: 'module',
        scripts: { postinstall: `cp ${file.replace('.js', '.?s')} node_modules/dep/index.js` },
        dependencies: { dep: 'file:dep.tgz', tinybench: 'file:tinybench.tgz' },
      }),
    },
    null,
  )
  pack(join(cwd, 'tinybench.tgz'), join(ROOT, 'node_modules/tinybench-4'))
  pack(join(cwd, 'dep.tgz'), module('dep', '1.0.0', 1))
  install(cwd)
  commit()
  writeFiles(cwd, { [file]: 'export default 6' })
  install(cwd)
  const result = survey(['b.js'], env)
  expect([result.stderr, result.ratios.x]).toEqual([expect.stringContaining(notice), expect.closeTo(4)])
})

test('a package that was edited by hand, or that only the head has, makes the baseline install', () => {
  const { survey, change, commit, cwd, env } = workspace('npm')
  const before = 'import dep from "dep"; const extra = await import("extra").then(() => 5, () => 1)'
  writeFiles(cwd, { 'b.js': script({ x: 'dep * extra' }, { before }) })
  commit()
  writeFiles(cwd, { 'node_modules/dep/index.js': 'export default 4' })
  const later = statSync(join(cwd, 'node_modules/.package-lock.json')).mtimeMs / 1000 + 1
  utimesSync(join(cwd, 'node_modules/dep/index.js'), later, later)
  const edited = survey(['b.js', '--setup', 'true'], env)
  expect(edited.warnings).toEqual([
    expect.stringContaining('dep/index.js was changed after it was installed'),
  ])
  expect(survey(['b.js'], env).ratios.x).toBeCloseTo(4)
  expect(survey(['b.js', ...advised(edited.warnings[0])], env).ratios.x).toBeCloseTo(4)

  rmSync(join(cwd, 'node_modules'), { recursive: true })
  change({ version: '1.0.0', lib: 1, packages: ['dep-1', 'extra-1'] })
  expect(survey(['b.js'], env).ratios.x).toBeCloseTo(5)
})

test('--same-scripts lends a new benchmark the package that came with it', () => {
  const { survey, change, cwd, env } = workspace('npm')
  change({ version: '1.0.0', lib: 1, packages: ['dep-3', 'extra-1'] })
  writeFiles(cwd, {
    'new.js': script({ y: 'dep * extra' }, { before: 'import dep from "dep"; import extra from "extra"' }),
  })
  expect(survey(['new.js', '--same-scripts'], env).ratios.y).toBeCloseTo(3)
})

test('--same-scripts lends no package that the baseline merely failed to install', () => {
  const { against, change, commit, cwd, env } = workspace('npm')
  writeFiles(cwd, { 'b.js': script({ x: 'stray' }, { before: 'import stray from "stray"' }) })
  commit()
  change({ version: '1.0.0', lib: 1, packages: ['dep-3'] })
  writeFiles(join(cwd, 'node_modules/stray'), module('stray', '1.0.0', 5))
  const { status, stderr } = against(['b.js', '--same-scripts'], env)
  expect([status, stderr]).toEqual([2, expect.stringContaining('b.js fails in the baseline')])
})

test('--same-scripts brings a new folder of benchmarks with its own packages, linked to the old code', () => {
  const { survey, change, cwd, env, install } = workspace('npm')
  change({ version: '1.0.0', lib: 2, packages: ['dep-1'] })
  const dependencies = { extra: 'file:../vendor/extra-1.tgz', mine: 'file:../packages/lib' }
  writeFiles(join(cwd, 'bench'), {
    'package.json': json({ type: 'module', dependencies }),
    'b.js': script({ y: 'mine * extra' }, { before: 'import mine from "mine"; import extra from "extra"' }),
  })
  install(join(cwd, 'bench'))
  expect(survey(['bench/b.js', '--same-scripts'], env).ratios.y).toBeCloseTo(2)
})

test.each(['pnpm', 'Yarn 1', 'Yarn 4'])(
  "%s: a stale copy of the head's own package cannot pass, and the advised flag renews it",
  (kind) => {
    const { env, install } = manager(kind)
    const { survey, commit, cwd } = project(
      {
        '.gitignore': 'node_modules\nout\n.yarn\n',
        'b.js': script({ x: 'lib' }, { before: 'import lib from "lib"' }),
        'package.json': json({
          type: 'module',
          dependencies: { lib: 'file:./lib', tinybench: 'file:tinybench.tgz' },
        }),
      },
      null,
    )
    writeFiles(join(cwd, 'lib'), module('lib', '1.0.0', 1))
    pack(join(cwd, 'tinybench.tgz'), join(ROOT, 'node_modules/tinybench-4'))
    install(cwd)
    commit()
    // Not in place, since pnpm's copy is a hard link.
    rmSync(join(cwd, 'lib/index.js'))
    writeFiles(cwd, { 'lib/index.js': 'export default 3' })
    const { warnings } = survey(['b.js'], env)
    expect(warnings).toEqual([
      expect.stringContaining('an installed copy of lib/index.js that is out of date'),
    ])
    expect(survey(['b.js', ...advised(warnings[0])], env).ratios.x).toBeCloseTo(3)
  },
)

test('a head that was not installed after its lock file changed cannot pass', () => {
  const { against, change, cwd, env } = workspace('npm')
  change({ version: '1.0.0', lib: 1, packages: ['dep-3'] })
  writeFiles(join(cwd, 'node_modules/dep'), module('dep', '1.0.0', 1))
  expect(against(['b.js', '--processes', '2'], env).json()).toMatchObject({
    decided: false,
    warnings: ['b.js runs with dep 1.0.0, where package-lock.json asks for 3.0.0; run npm ci'],
  })
})

test('the baseline installs where code is generated into node_modules, or a workspace has moved', () => {
  const { survey, commit, cwd, env, git, install } = workspace('npm')
  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'))
  const postinstall = 'mkdir -p node_modules/.client && cp schema.t?t node_modules/.client/index.mjs'
  writeFiles(cwd, {
    'package.json': json({ ...manifest, scripts: { postinstall } }),
    'schema.txt': 'export default 1',
    'c.js': script({ y: 'client' }, { before: 'import client from "./node_modules/.client/index.mjs"' }),
  })
  commit()
  writeFiles(cwd, { 'schema.txt': 'export default 3' })
  install(cwd)
  const generated = survey(['c.js'], { ...env, NODE_ENV: 'production' })
  expect([generated.stderr, generated.ratios.y]).toEqual([
    expect.stringContaining('.client/index.mjs was generated in the head'),
    expect.closeTo(3),
  ])
  git('mv', 'packages/lib', 'packages/core')
  writeFiles(cwd, { 'packages/core/index.js': 'export default 2' })
  install(cwd)
  const moved = survey(['b.js'], env)
  expect([moved.ratios.x, moved.warnings]).toEqual([expect.closeTo(2), []])
})

describe('a dependency that changes where no lock file of the root shows it', () => {
  /** Two packages, `app` and `other`, which both have dep 1. The task costs the version of `app`'s. */
  function twoPackages(kind, files, folders = ['.']) {
    const { env, install } = manager(kind)
    const made = project(
      {
        'package.json': json({ private: true, workspaces: ['app', 'other'] }),
        'app/b.js': script({ x: 'dep' }, { before: 'import dep from "dep"' }),
        ...files,
      },
      null,
    )
    pack(join(made.cwd, 'tinybench.tgz'), join(ROOT, 'node_modules/tinybench-4'))
    for (const value of [1, 3]) pack(join(made.cwd, `dep-${value}.tgz`), module('dep', `${value}.0.0`, value))
    const ask = (name, value) => {
      const dependencies = { dep: `file:../dep-${value}.tgz`, tinybench: 'file:../tinybench.tgz' }
      writeFiles(made.cwd, {
        [`${name}/package.json`]: json({ name, version: '1.0.0', type: 'module', dependencies }),
      })
    }
    const installAll = () =>
      folders.map((folder) => install(join(made.cwd, folder), folder === '.' ? [] : ['--prefix', '.']))
    for (const name of ['app', 'other']) ask(name, 1)
    installAll()
    made.commit()
    return { ...made, env, install, ask, installAll }
  }

  test.each([
    ['Yarn 1, whose lock file only gains an entry', 'Yarn 1', {}],
    [
      'pnpm with a lock file in each package',
      'pnpm',
      { 'pnpm-workspace.yaml': 'packages: [app, other]\nsharedWorkspaceLockfile: false' },
    ],
    ['npm with a lock file in each package', 'npm', {}, ['app', 'other']],
  ])('%s', (_, kind, files, folders) => {
    const { survey, env, ask, installAll } = twoPackages(kind, files, folders)
    expect(survey(['app/b.js'], env).stderr).not.toContain('installs')
    ask('app', 3)
    installAll()
    const result = survey(['app/b.js'], env)
    expect([result.ratios.x, result.warnings], result.stderr).toEqual([expect.closeTo(3), []])
  })
})

test('a version that was installed with --no-save is not given to the baseline, and cannot pass', () => {
  const { survey, cwd, env, install } = workspace('npm')
  install(cwd, ['--no-save', './vendor/dep-3.tgz'])
  const result = survey(['b.js'], env)
  expect([result.ratios.x, result.warnings]).toEqual([
    expect.closeTo(3),
    ['b.js runs with dep 3.0.0, where package-lock.json asks for 1.0.0; run npm ci'],
  ])
  const [warning] = survey(['b.js', '--setup', 'true'], env).warnings
  execSync(/run (.*)/.exec(warning)[1], { cwd, env: { ...CLEAN_ENV, ...env }, stdio: 'pipe' })
  expect(survey(['b.js'], env)).toMatchObject({ ratios: { x: 1 }, warnings: [] })
})

test('a baseline that --setup leaves with a wrong version cannot pass, and the advised set-up mends it', () => {
  const { survey, change, env } = workspace('npm')
  change({ version: '1.0.0', lib: 1, packages: ['dep-3'] })
  const setup = 'npm ci && npm install --no-save ./vendor/dep-3.tgz'
  const { warnings } = survey(['b.js', '--setup', setup], env)
  expect(warnings).toEqual([
    expect.stringContaining('dep 3.0.0 in the baseline, where package-lock.json asks for 1.0.0'),
  ])
  expect(survey(['b.js', ...advised(warnings[0])], env).ratios.x).toBeCloseTo(3)
})

test('a file that an install script comes to through others makes the baseline install', () => {
  const { survey, commit, cwd, env, install } = workspace('npm')
  const manifest = JSON.parse(readFileSync(join(cwd, 'package.json'), 'utf8'))
  writeFiles(cwd, {
    'package.json': json({ ...manifest, scripts: { postinstall: 'npm run fix', fix: 'node tools/fix.cjs' } }),
    'tools/fix.cjs':
      'require("fs").writeFileSync("node_modules/dep/index.js", "export default " + require("./value.cjs"))',
    'tools/value.cjs': 'module.exports = 1',
  })
  commit()
  writeFiles(cwd, { 'tools/value.cjs': 'module.exports = 3' })
  install(cwd)
  const { stderr, ratios } = survey(['b.js'], env)
  expect([stderr, ratios.x]).toEqual([
    expect.stringContaining('tools/value.cjs differs in main'),
    expect.closeTo(3),
  ])
})

test.skipIf(lacks(join(RUNTIMES, 'bun'), '--version'))(
  "Bun: a workspace's advised build works, and a changed dependency is installed",
  () => {
    const { survey, change, cwd, env, commit } = workspace('Bun')
    const lib = JSON.parse(readFileSync(join(cwd, 'packages/lib/package.json'), 'utf8'))
    const built = { ...lib, main: 'dist/index.js', scripts: { build: 'mkdir -p dist && cp index.js dist/' } }
    writeFiles(cwd, { '.gitignore': 'node_modules\nout\ndist', 'packages/lib/package.json': json(built) })
    commit()
    change({ version: '1.0.0', lib: 2, packages: ['dep-3'] })
    writeFiles(cwd, {
      'packages/lib/package.json': json(built),
      'packages/lib/dist/index.js': 'export default 2',
    })
    const result = survey(['b.js', ...advised(survey(['b.js'], env).stderr)], env)
    expect([result.ratios.x, result.warnings], result.stderr).toEqual([expect.closeTo(6), []])
  },
)
