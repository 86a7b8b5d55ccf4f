import { describe, expect, test } from 'vitest'
import { writeFiles } from '../support/index.js'
import { field, project, script } from '../support/project.js'

const TSCONFIG = '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }'

/** Each task's duration is an answer, in milliseconds. */
const asking = (imports, tasks) => `import { Bench } from 'tinybench'
  ${imports}
  const bench = new Bench()
  for (const [name, answer] of Object.entries({ ${tasks} }))
    bench.add(name, () => ({ overriddenDuration: (answer as () => number)() }))
  bench.runSync()`

const answers = (result) =>
  Object.fromEntries(Object.entries(field(result, 'latency')).map(([name, time]) => [name, time?.mean / 1e6]))

describe.each(['module', 'commonjs'])('TypeScript in a package of type %s', (type) => {
  const files = { 'package.json': JSON.stringify({ type }), 'tsconfig.json': TSCONFIG }

  test('compiles to the plain code, with path aliases and live bindings', () => {
    const { run } = project({
      ...files,
      'src/lib.ts': `export let key: number = 1
        export function set(): void { key = 7 }
        export function outer(): number { const inner = (): number => 1; return inner() }`,
      'src/index.ts': "export * from './lib.js'",
      'b.ts': asking(
        "import { key, outer, set } from '@/index'",
        `plain: () => (String(outer) === 'function outer(){const inner=()=>1;return inner()}' ? 1 : 2),
         live: () => (set(), key)`,
      ),
    })
    expect(answers(run(['b.ts', '--processes', '1']))).toEqual({ plain: 1, live: 7 })
  })

  test('keeps the line and column in a stack trace', () => {
    const { run } = project({
      ...files,
      'src/lib.ts': 'type Unused = 1\n\nexport function fail(): never {\n  throw new Error("oh")\n}\n',
      'b.ts': asking("import { fail } from '@/lib'", 'fail'),
    })
    expect(run(['b.ts', '--processes', '1']).stderr).toMatch(/fail.* \(.*src\/lib\.ts:4:9\)/)
  })

  test('is compiled once, and not for every process', () => {
    const { run } = project({ ...files, 'b.ts': asking('', 'x: () => 1') })
    const withoutCompiler = { TSX_DISABLE_CACHE: '', ESBUILD_BINARY_PATH: process.execPath }
    const again = (env) => run(['b.ts', '--processes', '1', '--overwrite'], env).status
    expect([again(withoutCompiler), again({ TSX_DISABLE_CACHE: '' }), again(withoutCompiler)]).toEqual([
      1, 0, 0,
    ])
  })
})

test('each export of a CommonJS module has a getter of its own, which V8 can inline', () => {
  const { run } = project({
    'package.json': '{}',
    'lib.ts': 'export const from: number = 1, key: number = 2',
    'b.ts': asking(
      "const getters = Object.getOwnPropertyDescriptors(require('./lib.ts'))",
      'sources: () => new Set([String(getters.from.get), String(getters.key.get)]).size',
    ),
  })
  expect(answers(run(['b.ts', '--processes', '1']))).toEqual({ sources: 2 })
})

describe('JavaScript that imports TypeScript', () => {
  const using = script({ x: 'ms' }, { before: 'import { ms } from "./lib.ts"' })

  test.each([
    ['with an enum', { 'lib.ts': 'enum Size { Small = 3 }\nexport const ms = Size.Small' }],
    [
      'that names its files as they will be built',
      { 'lib.ts': 'export { ms } from "./size.js"', 'size.ts': 'export const ms: number = 3' },
    ],
    [
      'that imports a type as a value',
      {
        'lib.ts': 'import { Ms } from "./types.ts"\nexport const ms: Ms = 3',
        'types.ts': 'export type Ms = number',
      },
    ],
    [
      'by the name that it will be built to',
      { 'b.js': using.replace('lib.ts', 'lib.js'), 'lib.ts': 'export const ms: number = 3' },
    ],
  ])('%s runs', (_, files) => {
    expect(answers(project({ 'b.js': using, ...files }).run(['b.js', '--processes', '1']))).toEqual({ x: 3 })
  })

  test('is compiled alike on both sides, where only one has more than types', () => {
    const lib = 'export const ms = String(function ( ) { }).length'
    const { against, commit, cwd } = project({ 'b.js': using, 'lib.ts': lib })
    commit()
    writeFiles(cwd, { 'lib.ts': `${lib}\nexport enum Size { Small }` })
    expect(field(against(['b.js']), 'ratio').x).toBe(1)
  })
})

test('a script in TypeScript is the same code, although the loader has met the files of one side only', () => {
  const before = 'import { ms } from "./lib.ts"; await import("./lib.ts")'
  const { run, commit } = project({
    'b.ts': script({ x: 'ms' }, { before }),
    'lib.ts': 'export const ms: number = 1',
  })
  commit()
  expect(field(run(['b.ts', '--against', 'main']), 'difference')).toEqual({ x: null })
})
