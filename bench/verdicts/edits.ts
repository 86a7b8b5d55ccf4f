// Edits of a library's own code.
import { execFileSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type AnyNode, parse } from 'acorn'
import type { Workload } from './catalog.js'
import { bundle } from './trees.js'

const treeOf = (code: string): ReturnType<typeof parse> =>
  parse(code, { ecmaVersion: 'latest', sourceType: 'module' })

/** Renames every variable and function, moves the top-level functions about, and keeps some more objects alive. */
export function editHarmlessly(workload: Workload): string {
  return rearrange(bundle(workload, true))
}

/** The part of a harmless edit that follows the renaming. */
export function rearrange(code: string): string {
  const statements = treeOf(code).body.map(({ type, start, end }) => ({ type, text: code.slice(start, end) }))
  const functions = statements.filter(({ type }) => type === 'FunctionDeclaration')
  const reordered = statements.map((statement) =>
    statement.type === 'FunctionDeclaration'
      ? functions.splice(randomInt(functions.length), 1)[0]
      : statement,
  )
  const live = `globalThis.table = Array.from({ length: ${randomInt(500, 5000)} }, (_, key) => ({ key }));`
  return [live, ...reordered.map(({ text }) => text)].join('\n')
}

/** Adds work to one of the functions that the workload calls, so that it takes `share` longer. */
export function slowDownInside(workload: Workload, share: number, scratch: string): string {
  const code = bundle(workload)
  const probe = (source: string, question: string): unknown => {
    const file = join(scratch, 'probed.mjs')
    writeFileSync(file, source)
    const args = ['--import=tsx', join(import.meta.dirname, 'probe.ts'), question, file, String(share)]
    return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }))
  }
  const called = new Set(probe(code, 'functions') as number[])
  const places = bodyStarts(code, called)
  const at = places[randomInt(places.length)]
  // The rounds stay a variable after they are chosen, since V8 compiles a faster loop for a constant.
  const edited = (rounds: unknown): string => `var addedState = 1, addedRounds = ${rounds};
export const setRounds = (rounds) => { addedRounds = rounds };
function addedWork() {
  let a = addedState, b = 2, c = 3, d = 4;
  for (let i = addedRounds; i > 0; i--) { a = (a + i) ^ 1; b = (b + i) ^ 2; c = (c + i) ^ 3; d = (d + i) ^ 4 }
  addedState = (a ^ b ^ c ^ d) & 0xffff;
}
${code.slice(0, at)} addedWork(); ${code.slice(at)}`
  return edited(probe(edited(0), 'rounds'))
}

/** Where the bodies begin of the functions that have these ends. */
export function bodyStarts(code: string, ends: Set<number>): number[] {
  return [...nodesOf(treeOf(code))].flatMap((node) =>
    /Function/.test(node.type) && 'body' in node && ends.has(node.end)
      ? blockStart(node.body as AnyNode)
      : [],
  )
}

function blockStart({ type, start }: AnyNode): number[] {
  return type === 'BlockStatement' ? [start + 1] : []
}

function* nodesOf(value: unknown): Generator<AnyNode> {
  if (typeof value !== 'object' || value === null) return
  if ('type' in value) yield value as AnyNode
  for (const child of Object.values(value)) yield* nodesOf(child)
}
