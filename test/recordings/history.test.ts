import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare } from '../../src/index.js'
import { EPOCH, perfrec, range, record, tempDir } from '../support/index.js'
import { project } from '../support/project.js'

test('runs are ordered by commit, a shift is named by its commit, and another runtime is pointed out', () => {
  const { cwd, git, commit } = project({})
  commit()
  const commits = range(12).map((i) => {
    git('commit', '--allow-empty', '-m', String(i))
    return git('rev-parse', 'HEAD').trim()
  })
  for (const [i, id] of commits.entries()) {
    const own = { git: { commit: id }, runtime: { name: 'node', version: i < 2 ? '20' : '22' } }
    // Recorded in the opposite order.
    record(join(cwd, `runs/${i}/x.ftdc`), [(i < 7 ? 1 : 1.05) + (i % 3) / 500], {
      own,
      before: (recorder) => recorder.setTime(EPOCH - i),
    })
  }
  const history = (...args) => perfrec(['history', 'runs', ...args], { cwd })
  expect(history('--format', 'json').json()).toMatchObject({
    order: 'commit',
    benchmarks: [
      {
        name: 'x',
        shifts: [{ index: 7, commit: commits[7], ratio: expect.closeTo(1.05), environmentChanged: false }],
      },
    ],
    warnings: ['at runs/2, the runtime changed from node 20 to node 22'],
  })
  expect(history('--order', 'time', '--format', 'json').json().benchmarks[0].shifts).toMatchObject([
    { index: 5, commit: commits[6] },
  ])
  expect(history().stdout).toMatch(
    new RegExp(`x +▁.*▅.*\n[^]*x +${commits[7].slice(0, 10)} +runs/7 .*\\+5\\.\\d%`),
  )
  const elsewhere = perfrec(['history', join(cwd, 'runs'), '--order', 'commit'], { cwd: tempDir() })
  expect(elsewhere.stderr).toContain('git says: fatal: not a git repository')
  expect(perfrec(['history', 'runs/1'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is one run'),
  })
})

test('compare points out another machine', async () => {
  const side = (cpu) =>
    record(join(tempDir(), 'x.ftdc'), [1], {
      own: { machine: { cpu, cores: 2, platform: 'linux', arch: 'x64' } },
    })
  expect((await compare(side('A'), side('B'))).warnings).toEqual([
    expect.stringMatching(/machine changed from A, .* to B, /),
  ])
  expect((await compare(side('A'), side('A'))).warnings).toEqual([])
})
