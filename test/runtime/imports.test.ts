import { join } from 'node:path'
import { expect, test } from 'vitest'
import { harnessHintsIn } from '../../src/runner/discovery/detect-harness.js'
import { importsIn } from '../../src/runtime/imports.js'
import { tempDir, writeFiles } from '../support/index.js'

test.each([
  [`import a from 'a'; import 'b'; export * from "c"`, ['a', 'b', 'c']],
  ["const a: T = require('a'), b = await import(/* why */ `b`)", ['a', 'b']],
  ["// import a from 'a'\n/* require('b') */ import c from 'c'", ['c']],
  [`const url = 'http://host', text = "import a from 'a'"; require('b')`, ['b']],
  [`const quote = /'/; Array.from('abc'); import('a')`, ['a']],
  [`const page = <p>it's</p>\nimport a from 'a'`, ['a']],
])('%s imports %j', (code, specifiers) => {
  expect(importsIn(code)).toEqual(specifiers)
})

test("a comment does not make a script another harness's", () => {
  const folder = writeFiles(tempDir(), {
    'a.js':
      "// import { bench } from 'vitest', as with Deno.bench or require('bench-node')\nimport 'tinybench'",
  })
  expect(harnessHintsIn(join(folder, 'a.js'))).toEqual({ known: new Set(['tinybench']), unsure: false })
})
