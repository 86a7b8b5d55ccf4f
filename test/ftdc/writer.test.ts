import { execFileSync } from 'node:child_process'
import { readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { createFileWriter, createMemoryWriter } from '../../src/index.js'
import { gitCommit } from '../../src/runtime/git-commit.js'
import { chunksOf, samplesOf, tempDir } from '../support/index.js'
import { plainDecode } from '../support/plain-ftdc.js'

function write(path, sample, options?) {
  using file = createFileWriter(path, options)
  file.add(sample)
}

test('a file gets its folders, its stem as name, and a description of where it was made', async () => {
  const path = join(tempDir(), 'a/b/parse.ftdc')
  write(path, { x: 1 }, { metadata: { team: 'core' } })
  const [{ metadata }] = await chunksOf(path)
  expect(metadata).toMatchObject({
    name: 'parse',
    team: 'core',
    perfrec: {
      formatVersion: 1,
      runtime: { version: process.versions.node },
      machine: { arch: process.arch },
    },
  })
})

test('ifExists replaces, appends or refuses', async () => {
  const path = join(tempDir(), 'x.ftdc')
  write(path, { x: 1 })
  write(path, { x: 2 })
  write(path, { x: 3 }, { ifExists: 'append' })
  expect(() => write(path, { x: 4 }, { ifExists: 'error' })).toThrow(/x\.ftdc.*already exists/)
  expect(() => write(path, { x: 5 }, { ifExists: 'keep' })).toThrow(/"replace", "append" or "error"/)
  expect(() => write(path, { x: 6 }, { name: '' })).toThrow(/name/)
  expect(await samplesOf(path)).toEqual([{ x: 2 }, { x: 3 }])
})

test('info counts what was added and stored', () => {
  const path = join(tempDir(), 'x.ftdc')
  const file = createFileWriter(path, { name: 'y' })
  file.add({ at: new Date(5) })
  file.add({ at: new Date(6) })
  expect(file.info).toMatchObject({ name: 'y', samples: 2, chunks: 0 })
  file.close()
  file.close()
  expect(file.info).toMatchObject({ samples: 2, chunks: 1, bytes: statSync(path).size })
  expect(plainDecode(readFileSync(path))[0].id).toEqual(new Date(5))
  expect(() => file.add({})).toThrow(/closed/)
})

test('setMetadata applies to the samples that follow', async () => {
  const writer = createMemoryWriter({ name: 'x', metadata: { a: 1 } })
  writer.add({ v: 1 })
  writer.setMetadata({ b: 2 })
  writer.add({ v: 2 })
  const chunks = await chunksOf(writer.bytes())
  expect(chunks.map(({ metadata: { name, a, b } }) => [name, a, b])).toEqual([
    ['x', 1, undefined],
    ['x', 1, 2],
  ])
})

const loop = { next: {} }
loop.next = loop

test.each([
  [{ v: 2n ** 63n }, /beyond an int64/],
  [{ v: new Date(Number.NaN) }, /invalid date/],
  [{ v: () => 1 }, /function/],
  [{ 'a\0': 1 }, /NUL/],
  [loop, /refers to itself/],
  [[1], /must be an object/],
  [null, /must be an object/],
])('bad sample %# is refused and costs no other', async (sample, message) => {
  const writer = createMemoryWriter()
  writer.add({ v: 1 })
  expect(() => writer.add(sample)).toThrow(message)
  writer.add({ v: 2 })
  expect(await samplesOf(writer.bytes())).toEqual([{ v: 1 }, { v: 2 }])
})

test('the commit is found in a subfolder, in packed refs and in a detached worktree', () => {
  const folder = tempDir()
  const git = (...args) =>
    execFileSync('git', ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', ...args], {
      cwd: folder,
      encoding: 'utf8',
      stdio: 'pipe',
    }).trim()
  git('init', '-b', 'trunk')
  expect(gitCommit(folder)).toBeUndefined()
  git('commit', '--allow-empty', '-m', 'first')
  const commit = git('rev-parse', 'HEAD')
  expect(gitCommit(join(folder, 'deep/er'))).toEqual({ commit, branch: 'trunk' })
  git('pack-refs', '--all')
  git('worktree', 'add', '--detach', 'other')
  expect(gitCommit(folder)).toEqual({ commit, branch: 'trunk' })
  expect(gitCommit(join(folder, 'other'))).toEqual({ commit })
})
