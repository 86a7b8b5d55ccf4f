import { join, relative } from 'node:path'
import { expect, test } from 'vitest'
import { benchmarkFiles } from '../../src/baseline/benchmark-files.js'
import { tempDir, writeFiles } from '../support/index.js'

/** The helpers and data of the first file, which has touched all the others. */
function helpers(texts) {
  const root = writeFiles(tempDir(), texts)
  const files = Object.keys(texts)
  const paths = files.map((file) => join(root, file))
  return benchmarkFiles([paths[0]], paths, { root, cwd: root, files })
    .slice(1)
    .map((path) => relative(root, path))
}

test.each(['bench/cases.js', 'test/fixtures/big.json', 'src/fixtures/input.js', 'src/parse.bench.js'])(
  '%s belongs to the benchmark',
  (file) => expect(helpers({ 'bench/b.js': '', [file]: '' })).toEqual([file]),
)

test.each([
  'lib/spec/parse.js',
  'src/core/perf/clock.ts',
  'packages/test/index.js',
  'scripts/other.js',
  'table.json',
])('%s is code under test', (file) => expect(helpers({ 'bench/b.js': '', [file]: '' })).toEqual([]))

test('what the library imports is code under test, whatever its name', () => {
  expect(
    helpers({
      'bench/b.js': '',
      'index.ts': 'export * from "./spec"',
      'spec/index.ts': 'import "./rules.js"',
      'spec/rules.ts': '',
      'spec/input.ts': '',
    }),
  ).toEqual(['spec/input.ts'])
})

test('a helper beside a script in scripts, and data that only they name, belong to the benchmark', () => {
  expect(
    helpers({
      'scripts/b.js': 'read("data/sizes.json"); read("data/table.json")',
      'scripts/cases.js': '',
      'index.js': 'read("data/table.json")',
      'data/sizes.json': '',
      'data/table.json': '',
    }),
  ).toEqual(['scripts/cases.js', 'data/sizes.json'])
})
