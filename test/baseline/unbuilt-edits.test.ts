// An edit that no side loads, beside an output that was made without it.
import { execSync } from 'node:child_process'
import { utimesSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { CLEAN_ENV, ROOT, writeFiles } from '../support/index.js'
import { manager, pack } from '../support/managers.js'
import { advised, project, script } from '../support/project.js'

const json = JSON.stringify
const using = (path) => script({ x: 'cost()' }, { before: `import { cost } from ${json(path)}` })
const costing = (ms) => `export function cost() { return Math.max(${ms}, 'unit'.length - 4) }`
const manifest = (more) => json({ name: 'lib', version: '1.0.0', type: 'module', ...more })

function warningsAfter(base, head, flags = []) {
  const { survey, commit, cwd } = project(base)
  commit()
  writeFiles(cwd, head)
  const { status, stderr, warnings } = survey([
    Object.keys(base).find((file) => /^b\.\w+$/.test(file)),
    ...flags,
  ])
  expect(status, stderr).toBe(0)
  return warnings
}

describe('a committed output', () => {
  test.each([
    ['source/lib.js', 'public/lib.js'],
    ['scripts/lib.js', 'assets/app.js'],
    ['code/lib.js', 'index.js'],
    ['lib.js', 'lib.min.js'],
    ['lib.ts', 'lib.js'],
    ['src/lib.js', 'bench/vendor/lib.js'],
  ])('of %s is known in %s, without a build script', (source, output) => {
    const base = { 'b.js': using(`./${output}`), [source]: costing(1), [output]: costing(1) }
    expect(warningsAfter(base, { [source]: costing(3) })).toEqual([
      expect.stringContaining(`loads ${output}, a build that is older than ${source}`),
    ])
  })

  test('is known as a minified bundle, in which an inner module has lost its names', () => {
    const { survey, commit, cwd } = project({
      'b.js': using('./vendor/all.js'),
      'code/index.ts':
        'import { weigh } from "./parts/weigh.js"\nexport const cost = (): number => weigh("abc")',
      'code/parts/weigh.ts':
        'interface Shape { kind: string }\nexport function weigh(text: string): number { return text.trim().length * 1000 }',
    })
    buildSync({
      entryPoints: [join(cwd, 'code/index.ts')],
      outfile: join(cwd, 'vendor/all.js'),
      bundle: true,
      minify: true,
      format: 'esm',
    })
    commit()
    writeFiles(cwd, { 'code/parts/weigh.ts': 'export function weigh(text: string): number { return 1 }' })
    expect(survey(['b.js']).warnings).toEqual([expect.stringContaining('older than code/parts/weigh.ts')])
  })

  test('with no name and few literals is known where the package has a build', () => {
    const base = {
      'package.json': manifest({ scripts: { build: 'minify' } }),
      'b.js': script({ x: 'cost()' }, { before: 'import cost from "./public/a.js"' }),
      'public/a.js': 'export default()=>4e3',
      'code/main.js': 'export default function cost() { return 4000 }',
    }
    expect(warningsAfter(base, { 'code/main.js': 'export default () => 1' })).toEqual([
      expect.stringContaining('older than code/main.js'),
    ])
  })

  test('of another language is known by the build script', () => {
    const base = {
      'package.json': manifest({ scripts: { build: 'cc' } }),
      'b.js': using('./glue.js'),
      'glue.js': costing(1),
      'native/a.c': 'int a;',
    }
    expect(warningsAfter(base, { 'native/a.c': 'long a;' })).toEqual([
      expect.stringContaining('older than native/a.c'),
    ])
  })

  test('is known by the JSON that went into it, also beside a file that was edited by hand', () => {
    const table = (last) => json({ one: 1, two: 2, three: last })
    const base = {
      'b.js': using('./public/all.js'),
      'code/index.js': `import table from './table.json'\n${costing('table.three')}`,
      'code/table.json': table(3),
      'public/all.js': `var table = { one: 1, two: 2, three: 3 }\n${costing('table.three')}`,
      'public/page.js': 'alert(1)',
    }
    expect(warningsAfter(base, { 'code/table.json': table(9), 'public/page.js': 'alert(2)' })).toEqual([
      expect.stringContaining('older than code/table.json'),
    ])
  })

  test('that --build does not make again stays out of date', () => {
    const base = {
      'b.js': using('./public/lib.js'),
      'source/lib.js': costing(1),
      'public/lib.js': costing(1),
    }
    const head = { 'source/lib.js': `${costing(1)}\nexport const unused = 1` }
    expect(warningsAfter(base, head, ['--build', 'true'])).toHaveLength(1)
    expect(
      warningsAfter(base, head, ['--build', 'head -n 1 source/lib.js | tr -d "\\n" > public/lib.js']),
    ).toEqual([])
  })

  test('makes same code inconclusive, and no error', () => {
    const { run, commit, cwd } = project({
      'b.js': using('./public/lib.js'),
      'source/lib.js': costing(1),
      'public/lib.js': costing(1),
    })
    commit()
    writeFiles(cwd, { 'source/lib.js': costing(3) })
    const result = run(['b.js', '--against', 'main'])
    expect([result.status, result.json()]).toMatchObject([
      0,
      { decided: false, benchmarks: [{ verdict: 'inconclusive' }] },
    ])
  })
})

describe('no output is suspected', () => {
  const BUILDS = { 'package.json': manifest({ scripts: { build: 'tsc' } }) }

  test.each([
    [
      'for a comment',
      { 'b.js': using('./public/lib.js'), 'source/lib.js': costing(1), 'public/lib.js': costing(1) },
      { 'source/lib.js': `// Why.\n${costing(1)}` },
    ],
    [
      'for a like file beside it',
      { 'b.js': using('./a.js'), 'a.js': costing(1), 'other.js': costing(1) },
      { 'other.js': costing(3) },
    ],
    [
      'for a like file of the same program',
      {
        ...BUILDS,
        'b.js': using('./src/a/x.js'),
        'src/a/x.js': costing(1),
        'src/b/x.js': costing(1),
        'src/index.js': 'import "./a/x.js"; import "./b/x.js"',
      },
      { 'src/b/x.js': costing(3) },
    ],
    [
      'for other code',
      {
        ...BUILDS,
        'b.js': using('./src/a.js'),
        'src/a.js': costing(1),
        'cli/main.js': 'export const usage = "help"',
      },
      { 'cli/main.js': 'export const usage = "more help"' },
    ],
    [
      'in generated code, beside sources that are loaded',
      {
        ...BUILDS,
        'b.js': `import './gen/x.js'\n${using('./src/a.js')}`,
        'gen/x.js': '// @generated',
        'src/a.js': costing(1),
        'src/b.js': 'export const b = 1',
      },
      { 'src/b.js': 'export const b = 2' },
    ],
    [
      'in a file that only uses the same names',
      {
        'b.js': `import './bench/use.js'\n${using('./a.js')}`,
        'a.js': costing(1),
        'bench/use.js': 'export default (lib) => lib.spare(1)',
        'more/spare.js': 'export const spare = 1',
      },
      { 'more/spare.js': 'export const spare = 2' },
    ],
    [
      'where the outputs were made again',
      {
        ...BUILDS,
        'b.js': using('./dist/a.js'),
        'src/a.js': costing(1),
        'dist/a.js': costing(1),
        'src/b.js': costing(1),
        'dist/b.js': costing(1),
      },
      { 'src/b.js': costing(3), 'dist/b.js': costing(3) },
    ],
  ])('%s', (_, base, head) => expect(warningsAfter(base, head)).toEqual([]))
})

test('an ignored output that a cache has made newer than the edit cannot pass', () => {
  const { survey, commit, cwd } = project({
    '.gitignore': 'node_modules\nout\ncompiled',
    'b.js': using('./compiled/lib.js'),
    'src/lib.js': costing(1),
    'compiled/lib.js': costing(1),
  })
  commit()
  writeFiles(cwd, { 'src/lib.js': costing(3) })
  utimesSync(join(cwd, 'src/lib.js'), 1, 1)
  expect(survey(['b.js', '--setup', 'cp -r src compiled']).warnings).toEqual([
    expect.stringContaining('older than src/lib.js'),
  ])
})

describe('an installed copy', () => {
  /** The benchmarks are a project of their own, which gets the library as `range`. */
  function consumer(kind, range, build) {
    const { env, install } = manager(kind)
    const made = project(
      {
        '.gitignore': 'node_modules\nout\ndist\npacked\n.yarn\n',
        'package.json': manifest({ main: 'dist/index.js', files: ['dist'], scripts: { build } }),
        'src/index.js': costing(1),
        'bench/b.js': using('lib'),
        'bench/package.json': json({
          type: 'module',
          dependencies: { lib: range, tinybench: 'file:tinybench.tgz' },
        }),
        ...(kind.startsWith('Yarn') && { 'bench/yarn.lock': '' }),
      },
      null,
    )
    pack(join(made.cwd, 'bench/tinybench.tgz'), join(ROOT, 'node_modules/tinybench-4'))
    execSync('npm run build && mkdir -p packed && npm pack --pack-destination packed', {
      cwd: made.cwd,
      env: { ...CLEAN_ENV, ...env },
      stdio: 'pipe',
    })
    install(join(made.cwd, 'bench'))
    made.commit()
    writeFiles(made.cwd, { 'src/index.js': costing(3) })
    return (...flags) => made.survey(['bench/b.js', ...flags], env)
  }
  const COPY = 'mkdir -p dist && cp src/index.js dist'
  const PACK = `${COPY} && mkdir -p packed && npm pack --pack-destination packed && cp packed/lib-1.0.0.tgz packed/lib.tgz`

  test.each([
    ['npm', 'lib.tgz', PACK],
    ['npm', 'lib-1.0.0.tgz', COPY],
    ['pnpm', 'lib.tgz', PACK],
    ['Yarn 4', 'lib.tgz', PACK],
  ])('%s: packed as %s is renewed by the flag in the first message', (kind, tarball, build) => {
    const survey = consumer(kind, `file:../packed/${tarball}`, build)
    const renewed = survey(...advised(survey().stderr))
    expect([renewed.ratios.x, renewed.warnings], renewed.stderr).toEqual([expect.closeTo(3), []])
  })

  test('that the build packs and does not install cannot pass', () => {
    const survey = consumer('npm', 'file:../packed/lib.tgz', `${PACK} && rm -f bench/package-lock.json`)
    const { warnings } = survey('--build', 'npm run build')
    expect(warnings).toEqual([
      expect.stringContaining('an installed copy of dist/index.js that is out of date'),
    ])
    expect(survey(...advised(warnings[0])).ratios.x).toBeCloseTo(3)
  })

  test("that has its package's old dependencies cannot pass", () => {
    const files = {
      'package.json': json({ type: 'module', dependencies: { lib: 'file:lib' } }),
      'b.js': using('lib'),
      ...Object.fromEntries(
        ['lib', 'node_modules/lib'].flatMap((folder) => [
          [`${folder}/index.js`, costing(1)],
          [`${folder}/package.json`, manifest({ dependencies: { dep: '1' } })],
        ]),
      ),
    }
    expect(
      warningsAfter(files, { 'lib/package.json': manifest({ dependencies: { dep: '2' } }) }, [
        '--setup',
        'true',
      ]),
    ).toEqual([expect.stringContaining('an installed copy of lib/package.json that is out of date')])
  })

  test('of a release cannot pass alone, and can as a rival', () => {
    const files = {
      'package.json': manifest({ main: 'index.js' }),
      'index.js': costing(1),
      'extra.js': 'export const extra = 1',
      'node_modules/lib/package.json': manifest({ version: '0.9.0', main: 'index.js' }),
      'node_modules/lib/index.js': costing(2),
    }
    expect(warningsAfter({ ...files, 'b.js': using('lib') }, { 'index.js': costing(3) })).toEqual([
      expect.stringContaining('an installed copy of index.js'),
    ])
    const rivals = `import './index.js'\n${using('lib')}`
    expect(warningsAfter({ ...files, 'b.js': rivals }, { 'extra.js': 'export const extra = 2' })).toEqual([])
  })
})

describe("a compiler's settings", () => {
  const tsconfig = (compilerOptions, more) => json({ compilerOptions, ...more })
  const TYPED = {
    'b.ts': using('./src/lib.ts'),
    'src/lib.ts': costing(1),
    'tsconfig.json': tsconfig({ target: 'ES2022' }),
  }
  const building = (build) => ({ 'package.json': manifest({ main: 'dist/lib.js', scripts: { build } }) })

  test.each([
    ['target in tsconfig.json', {}, { 'tsconfig.json': tsconfig({ target: 'ES2020' }) }],
    [
      'target in tsconfig.json',
      {
        'tsconfig.json': json({ extends: './config/base.json' }),
        'config/base.json': tsconfig({ target: 'ES2022' }),
      },
      { 'config/base.json': tsconfig({ target: 'ES5' }) },
    ],
    [
      'module in tsconfig.build.json',
      { 'tsconfig.build.json': tsconfig({ module: 'ESNext' }) },
      { 'tsconfig.build.json': tsconfig({ module: 'CommonJS' }) },
    ],
    [
      'the build script in package.json',
      building('esbuild src/lib.ts'),
      building('esbuild src/lib.ts --target=es2015'),
    ],
    [
      'tsup.config.ts',
      { ...building('tsup'), 'tsup.config.ts': 'export default {}' },
      { 'tsup.config.ts': 'export default { target: "es5" }' },
    ],
    ['.babelrc', { ...building('rollup -c'), '.babelrc': '{}' }, { '.babelrc': '{ "presets": ["env"] }' }],
    [
      'tools/make.js',
      { ...building('node tools/make.js'), 'tools/make.js': 'build(2022)' },
      { 'tools/make.js': 'build(5)' },
    ],
  ])('cannot pass unmeasured: %s', (what, base, head) => {
    expect(warningsAfter({ ...TYPED, ...base }, head)).toEqual([
      expect.stringContaining(`b.ts loads the sources, so the change to ${what} is not measured`),
    ])
  })

  test.each([
    ['only check types', {}, { 'tsconfig.json': tsconfig({ target: 'es2022', strict: true }) }],
    [
      'are for other files',
      { 'tsconfig.test.json': tsconfig({}, { include: ['test'] }) },
      { 'tsconfig.test.json': tsconfig({ target: 'ES5' }, { include: ['test'] }) },
    ],
    [
      'are of a tool that does not build',
      { ...building('tsc'), 'eslint.config.js': '[]' },
      { 'eslint.config.js': '[{}]' },
    ],
  ])('do not count where they %s', (_, base, head) =>
    expect(warningsAfter({ ...TYPED, ...base }, head)).toEqual([]),
  )
})
