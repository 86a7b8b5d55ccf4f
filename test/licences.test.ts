import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { copyLicences, licenceText } from '../scripts/licences.js'
import { tempDir, writeFiles } from './support/index.js'

function metafile(root, bytes) {
  const inputs = Object.entries(bytes).map(([path, bytesInOutput]) => [`${root}/${path}`, { bytesInOutput }])
  return { outputs: { 'out.js': { inputs: Object.fromEntries(inputs) } } }
}

test('each package with code in a bundle brings its licence, and one without a licence stops the build', () => {
  const root = writeFiles(tempDir(), {
    'node_modules/@scope/a/LICENSE.md': 'terms of a',
    'node_modules/@scope/a/node_modules/b/license': 'terms of b',
    'node_modules/bare/index.js': '',
  })
  const bundle = metafile(root, {
    'src/own.ts': 1,
    'node_modules/@scope/a/lib/index.js': 1,
    'node_modules/@scope/a/node_modules/b/index.js': 1,
    'node_modules/bare/index.js': 0,
  })
  const out = tempDir()
  copyLicences(bundle, out)
  expect(['@scope/a', 'b'].map((name) => readdirSync(join(out, name)))).toEqual([['LICENSE.md'], ['license']])
  expect(licenceText(bundle)).toBe('== @scope/a ==\n\nterms of a\n\n== b ==\n\nterms of b\n')
  expect(() => licenceText(metafile(root, { 'node_modules/bare/index.js': 1 }))).toThrow(/^bare is bundled/)
})
