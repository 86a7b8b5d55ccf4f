import type { Harness } from './harness.js'

export const HARNESSES: Harness[] = [
  {
    title: 'tinybench',
    package: 'tinybench',
    entry: /^dist\/index\.c?js$/,
    folder: 'tinybench',
    kind: 'takeover',
    always: true,
  },
  {
    title: 'Vitest',
    package: 'vitest',
    entry: /^(dist\/index\.js|index\.cjs)$/,
    folder: 'vitest',
    kind: 'launcher',
    mark: /\bimport\.meta\.vitest\b|\(\s*\{[^(){}]*\bbench\b[^(){}]*\}\s*\)\s*=>/,
  },
  {
    title: 'mitata',
    package: 'mitata',
    entry: /^src\/(main|cli|lib)\.mjs$/,
    folder: 'mitata',
    kind: 'takeover',
  },
  {
    title: 'benchmark.js',
    package: 'benchmark',
    entry: /^benchmark\.js$/,
    folder: 'benchmark-js',
    kind: 'takeover',
  },
]

export const LAUNCHED: Harness[] = HARNESSES.filter(({ kind }) => kind === 'launcher')

export const HARNESS_PACKAGES: string[] = HARNESSES.map((harness) => harness.package)

/** Harnesses that have no folder here. A file that imports one is judged by the figures that it prints. */
// biome-ignore format: a table
export const OTHER_HARNESSES: string[] = [
  '@chainsafe/benchmark', '@dapplion/benchmark', '@jonahsnider/benchmark', 'bench-node', 'benchmarkify',
  'bun:test', 'cronometro', 'fastbench', 'isitfast', 'kelonio', 'micro-bmark', 'nanobench', 'node:bench',
  'tatami-ng',
]

/** The harnesses that Node cannot run, with the command that does. */
export const OTHER_RUNTIMES: Map<string | undefined, string> = new Map([
  ['Deno.bench', 'deno bench'],
  ['bun:test', 'bun'],
])
