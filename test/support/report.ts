import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { expect } from 'vitest'
import { perfrec, tempDir } from './index.js'

/** Writes a report, and returns its path and the data of its charts. */
export function report(...args) {
  const out = join(tempDir(), 'report.html')
  expect(perfrec(['report', ...args, '--out', out]).status).toBe(0)
  const packed = /<script id="data"[^>]*>([^<]*)/.exec(readFileSync(out, 'utf8'))[1]
  return { out, data: JSON.parse(gunzipSync(Buffer.from(packed, 'base64')).toString()) }
}
