// Plants a slowdown in one function of a library, and harmless edits in some others.
import { execFileSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type AnyNode, parse } from 'acorn'
import { outline } from '../../src/runner/causes/outline.js'
import type { Workload } from '../verdicts/catalog.js'
import { bundle } from '../verdicts/trees.js'
import { KINDS, PIECE, VARIABLES } from './kinds.js'

export interface Choice {
  seed: string
  /** Each number gives another function of the library. */
  number: number
  kind: string
  /** How much longer a call should take. */
  share: number
  /** How many other functions get an edit that costs nothing. */
  decoys: number
}

export interface Plant {
  base: string
  head: string
  name: string
  /** Where the function is in the head. */
  line: number
  /** How often a unit calls it. */
  calls: number
}

/** Nothing where the library has no more functions. It throws where the library does not bear the plant. */
export function plant(workload: Workload, choice: Choice, scratch: string): Plant | undefined {
  const { seed, number, kind, share, decoys } = choice
  const base = bundle(workload)
  const probe = (source: string, question: string, calls = 1): unknown => {
    const file = join(scratch, 'probed.mjs')
    writeFileSync(file, source)
    const args = [join(import.meta.dirname, 'probe.ts'), question, file, String(share), String(calls)]
    const options = { encoding: 'utf8', stdio: 'pipe', timeout: 60_000 } as const
    return JSON.parse(execFileSync(process.execPath, ['--import=tsx', ...args], options))
  }
  const counts = new Map(probe(base, 'counts') as [number, number][])
  const called = blockFunctions(parse(base, { ecmaVersion: 'latest', sourceType: 'module' })).filter(
    ({ end }) => counts.has(end),
  )
  const target = shuffled(called, seed)[number]
  if (target === undefined) return undefined
  const others = shuffled(called, `${seed} ${number}`).filter((other) => other !== target)
  const work = ` if (!$inside) for ($owed += $rate; $owed >= ${PIECE}; $owed -= ${PIECE}) { ${KINDS[kind]} }`
  const edited = [target, ...others.slice(0, decoys)]
    .sort((a, b) => b.inside - a.inside)
    .reduce(
      (code, each) =>
        code.slice(0, each.inside) + (each === target ? work : ' void 0;') + code.slice(each.inside),
      base,
    )
  const lead = (rate: unknown): string => `var $rate = ${rate};\n${VARIABLES}\n`
  const calls = counts.get(target.end) as number
  const head = lead(probe(lead(0) + edited, 'rate', calls)) + edited
  const name = outline(base, () => undefined, false).findLast(({ end }) => end === target.end)?.name ?? ''
  return { base, head, name, calls, line: (lead(0) + base.slice(0, target.start)).split('\n').length }
}

/** `inside` is where the statements of a function begin. */
function blockFunctions(value: unknown): { start: number; end: number; inside: number }[] {
  if (typeof value !== 'object' || value === null) return []
  const { type = '', start, end, body } = value as AnyNode & { body?: AnyNode }
  const isOne = /Function/.test(type) && body?.type === 'BlockStatement'
  return [
    ...(isOne ? [{ start, end, inside: body.start + 1 }] : []),
    ...Object.values(value).flatMap(blockFunctions),
  ]
}

function shuffled<Item>(items: Item[], seed: string): Item[] {
  return items
    .map((item, i) => ({ item, rank: createHash('sha1').update(`${seed} ${i}`).digest('hex') }))
    .sort((a, b) => a.rank.localeCompare(b.rank))
    .map(({ item }) => item)
}
