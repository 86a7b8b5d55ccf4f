import { expect, test } from 'vitest'
import { OTHER_HARNESSES } from '../../src/harnesses/known.js'
import { field, project, script } from '../support/project.js'

test('a script that never ends and prints no figure is refused, and not called hung', () => {
  const { against, commit } = project({ 'other.js': "setInterval(() => console.log('still at it'), 50)" })
  commit()
  const { status, stderr } = against(['other.js', '--timeout', '1s'])
  expect([status, stderr]).toEqual([2, expect.stringContaining('other.js loads no known harness')])
  expect(stderr).not.toContain('hung')
})

test('a file of another harness that cannot run is named, and fails only where the other side can', () => {
  const { against, commit } = project({
    'a.js': script({ a: 1 }),
    'other.js': `import '${OTHER_HARNESSES[0]}'`,
    'broken.js': `if (process.env.PERFREC_SIDE === 'head') await import('${OTHER_HARNESSES[0]}')\nconsole.log('x: 1.000 ms')`,
  })
  commit()
  expect(against(['a.js', 'other.js']).json()).toMatchObject({
    passed: true,
    decided: false,
    warnings: [
      expect.stringContaining(`other.js uses ${OTHER_HARNESSES[0]}, and does not run in plain Node`),
    ],
  })
  expect(field(against(['a.js', 'broken.js']), 'verdict')).toMatchObject({ x: 'failed' })
})

test('a script may take its time before it loads its harness', () => {
  const { run } = project({
    'a.js': "await new Promise((done) => setTimeout(done, 2200)); await import('./suite/index.js')",
    'suite/index.js': script({ a: 1 }),
  })
  expect(field(run(['a.js', '--processes', '1']), 'processes')).toEqual({ a: 1 })
})

test('with no file named, the *.bench.* files are run, but for those that git ignores', () => {
  const { run, commit } = project({
    '.gitignore': 'node_modules\ndist\n',
    'src/a.bench.js': script({ a: 1 }),
    'dist/a.bench.js': script({ built: 1 }),
    'bench.js': script({ other: 1 }),
  })
  commit()
  expect(field(run(['--processes', '1']), 'processes')).toEqual({ a: 1 })
})
