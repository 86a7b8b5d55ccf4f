import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'
import { describe, expect, test } from 'vitest'
import { Identities } from '../../../src/runner/causes/identities.js'
import { isEdited, matchFunctions } from '../../../src/runner/causes/matching.js'
import { FrameResolver } from '../../../src/runner/causes/sources.js'
import { tempDir, writeFiles } from '../../support/index.js'

const treesAt = (base, head) => ({
  base: { root: base, cwd: base, files: [] },
  head: { root: head, cwd: head, files: [] },
})

function sourcesOf(role, files, trees = treesAt('/base', '/head')) {
  const sources = new FrameResolver(trees[role], trees.head)
  for (const [path, code] of Object.entries(files))
    sources.add(path.startsWith('/') ? path : join(trees[role].cwd, path), code)
  return sources
}

/** What became of each function of the head, as "name:line", with "<line" for its line in the base. */
function fates(base, head, trees?) {
  const [before, after] = [sourcesOf('base', base, trees), sourcesOf('head', head, trees)].map(
    ({ functions }) => functions,
  )
  const origins = new Map([...matchFunctions(before, after)].map(([from, to]) => [to, from]))
  return after
    .filter(({ name }) => name !== '(top level)')
    .map((each) => {
      const from = origins.get(each)
      const fate = from === undefined ? ' new' : `<${from.line + 1}${isEdited(from, each) ? ' edited' : ''}`
      return `${each.name}:${each.line + 1}${fate}`
    })
}

const inOneFile = (base, head) => fates({ 'a.js': base.join('\n') }, { 'a.js': head.join('\n') })

describe('functions are matched', () => {
  test('although they moved, and were only laid out anew', () => {
    expect(
      inOneFile(
        ["function a(x) { return x + 'a'; }", 'const b = (x) => x * 2'],
        ['const b = (x) => x * 3', 'function a( x ) { /* why */ return x + "a" }'],
      ),
    ).toEqual(['b:1<2 edited', 'a:2<1'])
  })

  test('by their owners, where one file has a name twice', () => {
    expect(
      inOneFile(
        [
          'class A { read() { return 1 } }',
          'class B { read() { return 2 } }',
          'one.x.go = () => 1',
          'two.x.go = () => 2',
        ],
        [
          'class B { read() { return 1 } }',
          'class A { read() { return 1 } }',
          'two.x.go = () => 1',
          'one.x.go = () => 1',
        ],
      ),
    ).toEqual(['B:1<2', 'read:1<2 edited', 'A:2<1', 'read:2<1', 'go:3<4 edited', 'go:4<3'])
  })

  test('by their text, where they have no name', () => {
    expect(
      inOneFile(
        ['function all(list) { return list', '.map((x) => x.price * x.count)', '.filter((x) => x > 0) }'],
        [
          'function all(list) { return list',
          '.sort((a, b) => a.id - b.id)',
          '.map((x) => x.price * x.count + 1)',
          '.filter((x) => x > 0) }',
        ],
      ),
    ).toEqual(['all:1<1 edited', '(anonymous):2 new', '(anonymous):3<2 edited', '(anonymous):4<3'])
  })

  test('without an inner edit marking the outer function, but with a field marking its class', () => {
    expect(
      inOneFile(
        [
          'function outer() {',
          'return function inner() { return 1 } }',
          'class C { size = 1',
          'constructor() {} }',
        ],
        [
          'function outer() {',
          'return function inner() { return 2 } }',
          'class C { size = 2',
          'constructor() {} }',
        ],
      ),
    ).toEqual(['outer:1<1', 'inner:2<2 edited', 'C:3<3 edited', 'C:4<4'])
  })

  test('after a new name, a new file, and a new version of a package', () => {
    const [sum, pad] = ['(list) { return list[0] + list[1] }', 'function pad(x) { return " " + x }']
    expect(
      fates(
        {
          'a.js': `function sum${sum}\n${pad}`,
          '/head/node_modules/.pnpm/p@1/node_modules/p/i.js': 'run(() => 1)',
        },
        {
          'a.js': `function total${sum}`,
          'b.js': pad,
          'node_modules/.pnpm/p@2/node_modules/p/i.js': 'run(() => [])',
        },
      ),
    ).toEqual(['total:1<1', 'pad:1<2', '(anonymous):1<1 edited'])
  })

  test('in minified code without a source map, whose names have changed places', () => {
    const padding = `"${'x'.repeat(500)}"`
    expect(
      inOneFile(
        [`${padding};function a(e){return e.trim().length}`, 'function b(e){for(;e.next;)e=e.next;return e}'],
        [
          `${padding};function b(t){return t.trim().length}`,
          'function a(t){for(;t.next;)t=t.next.next;return t}',
        ],
      ),
    ).toEqual(['b:1<1', 'a:2<2 edited'])
  })
})

test.each(['inline', 'linked'])(
  'a minified bundle is named and placed through its %s source map',
  (sourcemap) => {
    const words = 'export function readWord(text: string): string {\n  return text.slice(0, 4)\n}'
    const lines = (count) =>
      `import { readWord } from './words'\n\nfunction readLine(line: string) {\n  return readWord(line).repeat(${count})\n}\nObject.assign(globalThis, { a: readLine, b: readWord })`
    const build = (files) => {
      const folder = writeFiles(tempDir(), files)
      const options = { entryPoints: ['src/main.ts'], outfile: 'dist/all.js', bundle: true, minify: true }
      const { outputFiles } = buildSync({
        ...options,
        format: 'esm',
        sourcemap,
        absWorkingDir: folder,
        write: false,
      })
      writeFiles(folder, { 'dist/all.js': '' })
      for (const { path, text } of outputFiles) writeFileSync(path, text)
      return [folder, { 'dist/all.js': outputFiles.at(-1).text }]
    }
    const [base, before] = build({ 'src/words.ts': words, 'src/main.ts': lines(1) })
    // One more function takes the shortest name from the others.
    const more = 'function often() { return Math.random() }\nconsole.log(often, often, often, often)\n'
    const [head, after] = build({ 'src/words.ts': more + words, 'src/main.ts': lines(2) })
    expect(after['dist/all.js']).not.toContain('function readWord')
    const trees = treesAt(base, head)
    expect(fates(before, after, trees)).toEqual(['often:1 new', 'readWord:3<1', 'readLine:3<3 edited'])
    expect(sourcesOf('head', after, trees).functions.map(({ file }) => file)).toEqual([
      'dist/all.js',
      'src/words.ts',
      'src/words.ts',
      'src/main.ts',
    ])
  },
)

test.each([
  ['../src/gr%C3%B6%C3%9Fe %5Bx%5D/my%20lib.ts', '', 'src/größe [x]/my lib.ts'],
  ['a%23b.ts?type=script', '../my%20src', 'my src/a#b.ts'],
  ['../src/größe 100%.ts', '', 'src/größe 100%.ts'],
  ['../src/kept%20as.ts', '', 'src/kept%20as.ts'],
  ['webpack://app/./src/caf%C3%A9.ts', '', 'src/café.ts'],
  ['file://ROOT/src/caf%C3%A9 5%.ts', '', 'src/café 5%.ts'],
])('the source %s is named as its file is', (source, sourceRoot, file) => {
  const folder = tempDir()
  const map = {
    version: 3,
    sourceRoot,
    sources: [source.replace('ROOT', folder)],
    names: [],
    mappings: 'AAAA',
  }
  writeFiles(folder, { 'dist/my é.js.map': JSON.stringify(map), 'src/kept%20as.ts': '' })
  const code = 'function work() {}\n//# sourceMappingURL=my %C3%A9.js.map'
  expect(sourcesOf('head', { 'dist/a.js': code }, treesAt('/base', folder)).functions[1].file).toBe(file)
})

test("a tree's own place in its code is no edit", () => {
  const files = (root) => ({ 'a.js': `function load() { return read("${root}/data.json") }` })
  expect(fates(files('/base'), files('/head'))).toEqual(['load:1<1'])
})

test('an edit changes a call where it adds or removes a mention of the callee', () => {
  const sides = Object.entries({ base: 'kept(a)', head: 'kept(b); added()' }).map(
    ([role, body]) =>
      sourcesOf(role, { 'a.js': `function f() { ${body} }\nfunction kept() {}\nfunction added() {}` })
        .functions,
  )
  const identities = new Identities(sides)
  const [, caller, ...callees] = sides[1]
  expect(callees.map((callee) => identities.isCallEdited(caller, callee))).toEqual([false, true])
})

test('a script that cannot be parsed, or whose source map is gone, keeps the names that V8 gives', () => {
  const sources = sourcesOf('base', {
    'odd.js': 'function odd() { %Intrinsic() }',
    '/head/node_modules/p/i.js': '\nfunction plain() {}\n//# sourceMappingURL=gone.js.map',
  })
  const frame = { functionName: 'odd', lineNumber: 0, columnNumber: 12 }
  expect(sources.functionOf('/base/odd.js', frame)).toMatchObject({ name: 'odd', file: 'odd.js', line: 0 })
  expect(sources.functionOf('/head/node_modules/p/i.js', { lineNumber: 1, columnNumber: 14 })).toMatchObject({
    name: 'plain',
    file: 'node_modules/p/i.js',
    line: 1,
  })
})
