import { describe, expect, test } from 'vitest'
import { lockCovers } from '../../src/baseline/differences.js'
import { Locks, parseLock } from '../../src/baseline/locks/lock-files.js'
import { wrongVersion } from '../../src/baseline/locks/versions.js'
import { workspacePatterns } from '../../src/baseline/projects.js'
import { tempDir, writeFiles } from '../support/index.js'

const json = JSON.stringify
const ranges = (names) => Object.fromEntries(names.map((name) => [name, '*']))

/** `packages` has a version and the names of the dependencies for each path, in which `>` nests. */
const npmLock = (asked, packages) =>
  json({
    lockfileVersion: 3,
    packages: {
      '': { dependencies: asked },
      ...Object.fromEntries(
        Object.entries(packages).map(([path, [version, ...needs]]) => [
          `node_modules/${path.replaceAll('>', '/node_modules/')}`,
          { version, dependencies: ranges(needs) },
        ]),
      ),
    },
  })

const covers = (name, [head, ours], [base, theirs]) =>
  lockCovers(
    [{ file: parseLock(name, head), folder: '.' }, { dependencies: ours }],
    [{ file: parseLock(name, base), folder: '.' }, { dependencies: theirs }],
  )

describe("the head's lock file covers the base's", () => {
  test.each([
    [
      'a package that moved for a new one',
      true,
      { a: ['1', 'b'], 'a>b': ['1', 'a'], b: ['2'], perfrec: ['1'] },
    ],
    ['another perfrec', true, { a: ['1', 'b'], b: ['1', 'a'], perfrec: ['2'] }],
    ['another version further down', false, { a: ['1', 'b'], b: ['2', 'a'], perfrec: ['1'] }],
    ['a nested version that hides the old one', false, { a: ['1', 'b'], 'a>b': ['2'], b: ['1', 'a'] }],
    ['a package that is gone', false, { a: ['1'], perfrec: ['1'] }],
  ])('npm, with %s: %s', (_, expected, packages) => {
    const asked = ranges(['a', 'perfrec'])
    const base = npmLock(asked, { a: ['1', 'b'], b: ['1', 'a'], perfrec: ['1'] })
    expect(covers('package-lock.json', [npmLock(asked, packages), asked], [base, asked])).toBe(expected)
  })

  test.each([
    ['a second range', true, '^1.2', '"a@^1", "a@^1.2":\n  version "1.3"\n'],
    ['a new package', true, '^1', '# note\n"a@^1":\n  version "1.3"\n\nb@^1:\n  version "1.0"\n'],
    ['a new version', false, '^1', '"a@^1":\n  version "1.4"\n\nb@^1:\n  version "1.3"\n'],
    [
      'an entry that only another package still uses',
      false,
      '^2',
      'a@^1:\n  version "1.3"\n\na@^2:\n  version "2.0"\n',
    ],
  ])('Yarn 1, with %s: %s', (_, expected, range, head) => {
    expect(covers('yarn.lock', [head, { a: range }], ['a@^1:\n  version "1.3"\n', { a: '^1' }])).toBe(
      expected,
    )
  })

  test.each(['package-lock.json', 'bun.lock', 'bun.lockb', 'yarn.lock', 'pnpm-lock.yaml'])(
    'a broken %s is not understood',
    (name) => {
      expect([parseLock(name, '{ a'), parseLock(name, '<<<<<<< HEAD\n')]).toEqual([undefined, undefined])
    },
  )
})

/** In each format, the project asks for `@s/a@^1.0.0`, which is locked as 1.2.0 and needs b 2.0.0. */
const LOCKS = {
  'npm 1': [
    'package-lock.json',
    json({
      lockfileVersion: 1,
      dependencies: { '@s/a': { version: '1.2.0', requires: { b: '^2' } }, b: { version: '2.0.0' } },
    }),
  ],
  'npm 3': ['package-lock.json', npmLock({ '@s/a': '^1.0.0' }, { '@s/a': ['1.2.0', 'b'], b: ['2.0.0'] })],
  'pnpm 5': [
    'pnpm-lock.yaml',
    "lockfileVersion: 5.4\nspecifiers:\n  '@s/a': ^1.0.0\ndependencies:\n  '@s/a': 1.2.0_c@1.0.0\npackages:\n  /@s/a/1.2.0_c@1.0.0:\n    dependencies:\n      b: 2.0.0\n  /b/2.0.0:\n    dev: false\n",
  ],
  'pnpm 6': [
    'pnpm-lock.yaml',
    "lockfileVersion: '6.0'\ndependencies:\n  '@s/a':\n    specifier: ^1.0.0\n    version: 1.2.0(c@1.0.0)\npackages:\n  /@s/a@1.2.0(c@1.0.0):\n    dependencies:\n      b: 2.0.0\n  /b@2.0.0:\n    dev: false\n",
  ],
  'pnpm 9': [
    'pnpm-lock.yaml',
    "---\nlockfileVersion: '9.0'\n---\nlockfileVersion: '9.0'\nimporters:\n  .:\n    dependencies:\n      '@s/a':\n        specifier: ^1.0.0\n        version: 1.2.0(c@1.0.0)\npackages:\n  '@s/a@1.2.0': {}\n  b@2.0.0: {}\nsnapshots:\n  '@s/a@1.2.0(c@1.0.0)':\n    dependencies:\n      b: 2.0.0\n  b@2.0.0: {}\n",
  ],
  'Yarn 1': [
    'yarn.lock',
    '# yarn lockfile v1\n\n"@s/a@^1.0.0", "@s/a@^1.1.0":\n  version "1.2.0"\n  dependencies:\n    b ">=2 <3"\n\n"b@>=2 <3":\n  version "2.0.0"\n',
  ],
  'Yarn 4': [
    'yarn.lock',
    '__metadata:\n  version: 8\n\n"@s/a@npm:^1.0.0":\n  version: 1.2.0\n  dependencies:\n    b: "npm:^2"\n\n"b@npm:^2":\n  version: 2.0.0\n',
  ],
  Bun: [
    'bun.lock',
    '{\n  "workspaces": {\n    "": { "dependencies": { "@s/a": "^1.0.0", }, },\n  },\n  "packages": {\n    "@s/a": ["@s/a@1.2.0", "", { "dependencies": { "b": "^2" } }, "x"],\n\n    "b": ["b@1.0.0", "", {}, "y"],\n\n    "@s/a/b": ["b@2.0.0", "", {}, "z"],\n  }\n}\n',
  ],
}

/** The first wrong package where these versions are installed, and those of `loaded` are in use. */
function wrongAmong(versions, files, loaded = Object.keys(versions), built = false) {
  const tracked = { 'package.json': json({ dependencies: { '@s/a': '^1.0.0' } }), ...files }
  const installed = Object.entries(versions).map(([name, version]) => [
    `node_modules/${name}/package.json`,
    json({ version }),
  ])
  const root = writeFiles(tempDir(), { ...tracked, ...Object.fromEntries(installed) })
  const paths = loaded.map((name) => `${root}/node_modules/${name}/index.js`)
  const wrong = wrongVersion(new Locks({ root, cwd: root, files: Object.keys(tracked) }), paths, built)
  return wrong && `${wrong.name} ${wrong.wanted} ${wrong.askedBy}`
}

describe('an installed version is held against', () => {
  test.each(Object.entries(LOCKS))('the lock file of %s, also as Windows saves it', (_, [name, text]) => {
    for (const files of [{ [name]: text }, { [name]: `\ufeff${text.replaceAll('\n', '\r\n')}` }]) {
      const found = [
        ['1.2.0', '2.0.0'],
        ['1.3.0', '2.0.0'],
        ['1.2.0', '2.1.0'],
      ].map(([a, b]) => wrongAmong({ '@s/a': a, b }, files))
      expect(found).toEqual([undefined, `@s/a 1.2.0 ${name}`, `b 2.0.0 ${name}`])
    }
  })

  const LOCKED = Object.fromEntries([LOCKS['npm 3']])

  test("the manifest's range, unless it is overridden", () => {
    const overriding = {
      'package.json': json({ dependencies: { '@s/a': '^1.0.0' }, resolutions: { '@s/a': '2' } }),
    }
    expect([
      wrongAmong({ '@s/a': '1.9.0' }, {}),
      wrongAmong({ '@s/a': '2.0.0' }, {}),
      wrongAmong({ '@s/a': '2.0.0' }, overriding),
    ]).toEqual([undefined, '@s/a ^1.0.0 package.json', undefined])
  })

  test('the manifest alone, where that has moved on from the lock file', () => {
    const files = { ...LOCKED, 'package.json': json({ dependencies: { '@s/a': '^2.0.0' } }) }
    expect(['2.0.0', '1.2.0'].map((version) => wrongAmong({ '@s/a': version }, files))).toEqual([
      undefined,
      '@s/a ^2.0.0 package.json',
    ])
  })

  test('the lock file, where a script loads a package that it does not ask for', () => {
    const versions = { '@s/a': '1.2.0', b: '2.1.0', stray: '1.0.0' }
    expect(['b', 'stray'].map((name) => wrongAmong(versions, LOCKED, [name]))).toEqual([
      'b 2.0.0 package-lock.json',
      undefined,
    ])
  })

  test('nothing where it is not loaded, unless a build may have used it', () => {
    expect([false, true].map((built) => wrongAmong({ '@s/a': '1.3.0' }, LOCKED, [], built))).toEqual([
      undefined,
      '@s/a 1.2.0 package-lock.json',
    ])
  })
})

test.each([
  ['packages:\n  - "a/*"\n\n  # note\n  - \'!a/x\' # note\nother:\n  - b\n', ['a/*', '!a/x']],
  ['other: 1\r\npackages:\r\n- a/{b,c}\r\n- d\r\n', ['a/{b,c}', 'd']],
  ["\ufeffpackages: ['a/*', b]\n", ['a/*', 'b']],
  ['other: 1\n', []],
])('the workspaces of %j', (text, patterns) => {
  expect(workspacePatterns(writeFiles(tempDir(), { 'pnpm-workspace.yaml': text }))).toEqual(patterns)
})
