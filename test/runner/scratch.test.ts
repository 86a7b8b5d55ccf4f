import { spawnSync } from 'node:child_process'
import { chmodSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { basename, join } from 'node:path'
import { afterEach, expect, test, vi } from 'vitest'
import { Scratch } from '../../src/runner/scratch.js'
import { tempDir, writeFiles } from '../support/index.js'

afterEach(() => vi.unstubAllEnvs())

test('a run removes the temporary folders of runs that were killed, and no other', () => {
  const temp = tempDir()
  vi.stubEnv('TMPDIR', temp)
  const live = new Scratch()
  const owner = JSON.parse(readFileSync(join(live.path, 'owner.json'), 'utf8'))
  const { pid } = spawnSync('true')
  writeFiles(temp, {
    'perfrec-killed/owner.json': JSON.stringify({ ...owner, pid }),
    'perfrec-container/owner.json': JSON.stringify({ pid, among: 'another' }),
    'perfrec-mine/notes.txt': '',
  })
  expect(new Scratch().remove()).toEqual([])
  expect(readdirSync(temp).sort()).toEqual([basename(live.path), 'perfrec-container', 'perfrec-mine'].sort())
  live.remove()
})

test('a folder that cannot be removed is a finding, and no error', () => {
  const temp = tempDir()
  vi.stubEnv('TMPDIR', temp)
  const scratch = new Scratch()
  writeFiles(scratch.path, { 'cache/module/file': '' })
  chmodSync(join(scratch.path, 'cache'), 0o555)
  // Nothing is read-only to root.
  const isRoot = process.geteuid() === 0
  if (isRoot) process.seteuid(65534)
  try {
    expect(scratch.remove()).toEqual([
      { code: 'clean-up-failed', folder: scratch.path, message: expect.stringContaining('EACCES') },
    ])
  } finally {
    if (isRoot) process.seteuid(0)
    chmodSync(join(scratch.path, 'cache'), 0o755)
  }
})

test("a killed run's folder beside the project is removed too, unless another has taken its place", () => {
  vi.stubEnv('TMPDIR', tempDir())
  const outer = writeFiles(tempDir(), { 'left/file': '', 'replaced/file': '', 'mine/file': '' })
  const killed = new Scratch()
  for (const name of ['left', 'replaced']) killed.add(join(outer, name))
  renameSync(join(outer, 'replaced'), join(outer, 'moved'))
  renameSync(join(outer, 'mine'), join(outer, 'replaced'))
  const owner = JSON.parse(readFileSync(join(killed.path, 'owner.json'), 'utf8'))
  writeFiles(killed.path, { 'owner.json': JSON.stringify({ ...owner, pid: spawnSync('true').pid }) })
  new Scratch().remove()
  expect(readdirSync(outer).sort()).toEqual(['moved', 'replaced'])
  killed.remove()
})
