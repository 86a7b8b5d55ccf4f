import { expect, test } from 'vitest'
import { Code } from '../../src/baseline/builds/likeness.js'

test.each([
  ['export async function* a() {} // export const no', ['a']],
  ['const x = 1, y = 2; export { x as a, y, x as default }', ['a', 'y']],
  ['exports.a = 1; module.exports = { b, c: 2 }', ['a', 'b', 'c']],
])('the exports of %s', (code, names) => expect(new Code(code).exported).toEqual(names))

test('a literal that is too long to read hides only what follows it', () => {
  expect(new Code(`export const a = 1; const data = "${'\\x41'.repeat(8e6)}"`).exported).toEqual(['a'])
})
