import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { OTHER_HARNESSES } from '../../src/harnesses/known.js'
import { field, project, script } from '../support/project.js'

const KNOWN = /knows tinybench, Vitest, .* and its own recorders/
const ENDLESS = "setInterval(() => console.log('still at it'), 50)"

test.each([
  [
    `import '${OTHER_HARNESSES[0]}'; (await import('node:fs')).writeFileSync('ran', '')`,
    `uses ${OTHER_HARNESSES[0]}`,
    [],
  ],
  [ENDLESS, 'loads no known harness', []],
  [`await import(process.argv[2] ?? 'node:os'); ${ENDLESS}`, 'loads no known harness', ['--timeout', '1s']],
])('a file of another harness is refused, and not called hung: %s', (code, cause, flags) => {
  const { against, commit, cwd } = project({ 'other.js': code })
  commit()
  const { status, stderr } = against(['other.js', ...flags])
  expect([status, existsSync(join(cwd, 'ran'))]).toEqual([2, false])
  expect(stderr).toContain(`other.js ${cause}`)
  expect(stderr).toMatch(KNOWN)
  expect(stderr).not.toContain('hung')
})

test('beside other files it is named, and keeps the comparison from being decided', () => {
  const { against, commit } = project({
    'a.js': script({ a: 1 }),
    'other.js': `import '${OTHER_HARNESSES.at(-1)}'`,
  })
  commit()
  expect(against(['*.js']).json()).toMatchObject({ decided: false, warnings: [expect.stringMatching(KNOWN)] })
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
