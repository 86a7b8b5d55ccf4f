import { describe, expect, test } from 'vitest'
import { lockCovers, lockedEntries } from '../../src/baseline/lock-files.js'
import { workspacePatterns } from '../../src/runtime/manifests.js'
import { tempDir, writeFiles } from '../support/index.js'

const own = new Set(['app'])

describe('package-lock.json', () => {
  const lock = (root, packages) =>
    JSON.stringify({
      packages: {
        '': { dependencies: Object.fromEntries(root.map((name) => [name, '*'])) },
        ...Object.fromEntries(
          Object.entries(packages).map(([path, [version, ...needs]]) => [
            `node_modules/${path.replaceAll('>', '/node_modules/')}`,
            { version, dependencies: Object.fromEntries(needs.map((name) => [name, '*'])) },
          ]),
        ),
      },
    })
  const base = lock(['a', 'perfrec'], { a: ['1', 'b'], b: ['1', 'a'], perfrec: ['1'] })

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
  ])('%s: %s', (_, covers, packages) => {
    expect(lockCovers('package-lock.json', lock(['a', 'perfrec'], packages), base, own)).toBe(covers)
  })

  test('one that is not understood has to be the same', () => {
    for (const name of ['package-lock.json', 'bun.lock', 'yarn.lock', 'pnpm-lock.yaml'])
      expect([lockCovers(name, '{ a', '{ a', own), lockCovers(name, '{ a', '{ b', own)]).toEqual([
        true,
        false,
      ])
  })
})

test.each([
  ['a second range', true, '"a@^1", "a@^1.2":\n  version "1.3"\n'],
  ['a new package', true, '# note\n"a@^1":\n  version "1.3"\n\nb@^1:\n  version "1.0"\n'],
  ['a new version', false, '"a@^1":\n  version "1.4"\n\nb@^1:\n  version "1.3"\n'],
  ['the range moved to another version', false, '"a@^1":\n  version "1.4"\n\n"a@1.3":\n  version "1.3"\n'],
])('yarn.lock with %s: %s', (_, covers, head) => {
  expect(lockCovers('yarn.lock', head, 'a@^1:\n  version "1.3"\n', own)).toBe(covers)
})

test.each([
  ['packages:\n  - "a/*"\n\n  # note\n  - \'!a/x\' # note\nother:\n  - b\n', ['a/*', '!a/x']],
  ['other: 1\r\npackages:\r\n- a/{b,c}\r\n- d\r\n', ['a/{b,c}', 'd']],
  ["\ufeffpackages: ['a/*', b]\n", ['a/*', 'b']],
  ['other: 1\n', []],
])('the workspaces of %j', (text, patterns) => {
  expect(workspacePatterns(writeFiles(tempDir(), { 'pnpm-workspace.yaml': text }))).toEqual(patterns)
})

test.each([
  ['pnpm-lock.yaml', "packages:\n\n  '@a/dep@1.2.0':\n    x: y\n\n  '@a/dep-two@9.0.0': {}\n"],
  ['yarn.lock', '# v1\n\n"@a/dep@^1":\n  version "1.2.0"\n\nother@^9:\n  version "9.0.0"\n'],
])("%s gives one package's entries", (lock, text) => {
  const entries = lockedEntries(lock, text)('@a/dep', '')
  expect([entries, entries[0].includes('9.0.0')]).toEqual([[expect.stringContaining('1.2.0')], false])
})
