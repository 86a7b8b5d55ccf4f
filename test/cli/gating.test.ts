import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { compare } from '../../src/index.js'
import { perfrec, range, recordRun, tempDir, writeFiles } from '../support/index.js'

const steady = (ms) => range(8).map((i) => ms * (1 + i / 1e4))
const SIDES = {
  same: [steady(1), steady(1)],
  slow: [steady(1), steady(2)],
  fast: [steady(2), steady(1)],
  open: [[1], [1.5]],
  added: [undefined, steady(1)],
  removed: [steady(1), undefined],
}

function runs(...names) {
  const cwd = tempDir()
  for (const [i, side] of ['base', 'head'].entries())
    recordRun(
      join(cwd, side),
      Object.fromEntries(names.filter((name) => SIDES[name][i]).map((name) => [name, SIDES[name][i]])),
    )
  return { cwd, judge: (...flags) => perfrec(['compare', 'base', 'head', ...flags], { cwd }) }
}

test.each([
  ['same fast', '', 0, 'Passed: 1 faster, 1 unchanged'],
  [
    'same open added removed',
    '',
    0,
    'Not decided: 3 of 4 (1 inconclusive, 1 added, 1 removed); 1 unchanged; none is slower by more than 238%',
  ],
  ['slow open', '', 1, 'Failed: 1 slower; 1 of 2 not decided (1 inconclusive)'],
  [
    'same open',
    '--fail-on added,inconclusive',
    1,
    'Failed: 1 of 2 not decided (1 inconclusive); 1 unchanged; none is slower by more than 238%',
  ],
  ['same fast', '--fail-on faster', 1, 'Failed: 1 faster, 1 unchanged'],
  [
    'same added',
    '--fail-on removed',
    0,
    'Not decided: 1 of 2 (1 added); 1 unchanged; none is slower by more than 0.1%',
  ],
  ['same slow', '--report-only sl*', 0, 'Passed: 1 slower but report-only, 1 unchanged'],
  [
    'same removed',
    '--fail-on removed --report-only removed',
    0,
    'Not decided: 1 of 2 (1 removed but report-only); 1 unchanged; none is slower by more than 0.1%',
  ],
])('%s with "%s" exits with %i: %s', (names, flags, status, headline) => {
  const result = runs(...names.split(' ')).judge(...flags.split(' ').filter(Boolean))
  expect([result.status, result.stdout.split('\n')[0]]).toEqual([status, headline])
})

test('every format says what was not decided', () => {
  const { judge, cwd } = runs('same', 'open')
  const headline = 'Not decided: 1 of 2 (1 inconclusive); 1 unchanged; none is slower by more than 238%'
  perfrec(['report', 'base', 'head'], { cwd })
  const page = readFileSync(join(cwd, 'report.html'), 'utf8')
  for (const text of [judge('-f', 'markdown').stdout, judge('-f', 'junit').stdout, page]) {
    expect(text).toContain(headline)
    expect(text).not.toContain('Passed')
  }
  expect(judge('-f', 'json').json()).toMatchObject({ passed: true, decided: false })
  expect(judge('-f', 'junit', '--fail-on', 'inconclusive').stdout).toContain(
    'failures="1" errors="0" skipped="0"',
  )
})

test('the config file and the function take the same settings, and mistakes are named', async () => {
  const { judge, cwd } = runs('slow', 'added')
  const settings = { failOn: ['added'], reportOnly: ['slow', 'typo'] }
  writeFiles(cwd, { 'perfrec.config.json': JSON.stringify(settings) })
  const result = judge('-f', 'json')
  expect([result.status, result.stderr]).toEqual([1, expect.stringContaining('no benchmark is named "typo"')])
  const sides = [join(cwd, 'base'), join(cwd, 'head')]
  expect(await compare(...sides, { ...settings, onWarning() {} })).toEqual(result.json())
  expect(judge('--fail-on', 'removed').status).toBe(0)
  expect(judge('--fail-on', 'slowish')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Give any of'),
  })
  await expect(compare(...sides, { failOn: ['slowish'] })).rejects.toThrow('failOn cannot be "slowish"')
})

test('the number of processes that is advised is above that recorded, and settles it', async () => {
  const reasonWith = async (count) => {
    const side = (scale) =>
      Object.fromEntries(
        range(40).map((name) => [name, range(count).map((i) => scale * (i === 0 ? 3 : 1 + i / 100))]),
      )
    const cwd = tempDir()
    const { benchmarks } = await compare(
      recordRun(join(cwd, 'a'), side(1)),
      recordRun(join(cwd, 'b'), side(1.5)),
    )
    return benchmarks[0]
  }
  const advised = Number(/record (\d+) or more/.exec((await reasonWith(5)).reason)[1])
  expect(advised).toBeGreaterThan(5)
  expect((await reasonWith(advised)).method).toBe('mann-whitney')
})
