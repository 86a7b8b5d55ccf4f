import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { advised, field, project } from '../support/project.js'

function comparing(files, changed) {
  const made = project(files, null)
  made.commit()
  for (const [name, text] of Object.entries(changed)) writeFileSync(join(made.cwd, name), text)
  return made
}

test('a command runs in each tree, in pairs, as it was typed and with no more', () => {
  const { against, cwd } = comparing({ side: 'b' }, { side: 'h' })
  const command = `printf '%s' "$(cat side)$#" >> "$LOG" # it's; all`
  const result = against(['--command', command, '--processes', '3', '--', '; touch injected'], {
    LOG: join(cwd, 'log'),
  })
  expect(result.json().benchmarks).toMatchObject([{ name: command, method: 'lockstep' }])
  expect(readFileSync(join(cwd, 'log'), 'utf8')).toMatch(/^h0b0(h0b0b0h0|b0h0h0b0)(h0b0|b0h0)?$/)
  expect(existsSync(join(cwd, 'injected'))).toBe(false)
})

test.runIf(process.platform === 'linux')("CPU time and peak memory are the command's own", () => {
  const { run } = project(
    {
      'perfrec.config.json': '{ "command": ["node use.js; true"] }',
      'use.js': 'Buffer.alloc(200e6, 1); while (process.cpuUsage().user < 200_000);',
    },
    null,
  )
  const [{ cpuTime, peakMemory }] = run(['--processes', '1']).json().benchmarks
  expect(cpuTime).toBeGreaterThan(180e6)
  if (existsSync('/usr/bin/time')) expect(peakMemory / 200e6).toSatisfy((ratio) => ratio > 1 && ratio < 1.6)
})

test('an exit other than 0 is a failure, with what the command printed', () => {
  const { against, cwd } = comparing({ code: '0' }, { code: '3' })
  const late = 'echo >> runs.txt; test $(wc -l < runs.txt) -lt 2'
  const commands = ['echo why; exit $(cat code)', 'test $(cat code) = 3', late, 'sleep 30']
  const result = against([...commands.flatMap((command) => ['--command', command]), '--timeout', '1s'])
  expect([result.status, field(result, 'reason')]).toEqual([
    1,
    {
      [commands[0]]: 'exited with code 3',
      [commands[1]]: expect.stringContaining('it failed in the base (it exited with code 1)'),
      [late]: 'exited with code 1',
      'sleep 30': expect.stringContaining('did not end within 1 s'),
    },
  ])
  expect(result.progress).toContainEqual(expect.objectContaining({ output: expect.stringContaining('why') }))
  expect(against(['--command', `cd ${cwd} && cat code`]).json().warnings).toEqual([
    expect.stringContaining("names the head's folder"),
  ])
})

test('a command that needs a build is told so, as a script is', () => {
  const build = 'mkdir -p dist && cp src.js dist/cli.js'
  const { against } = comparing(
    {
      '.gitignore': 'dist\nout\n',
      'src.js': '',
      'dist/cli.js': '',
      'package.json': JSON.stringify({ scripts: { build } }),
    },
    {},
  )
  const first = against(['--command', 'node dist/cli.js'])
  expect(first.status).toBe(2)
  expect(field(against(['--command', 'node dist/cli.js', ...advised(first.stderr)]), 'ratio')).toEqual({
    'node dist/cli.js': expect.any(Number),
  })
})
