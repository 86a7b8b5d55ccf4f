/** The program that runs this code. */
export interface Runtime {
  name: 'node' | 'deno' | 'bun'
  version: string
  v8?: string
}

/** Deno and Bun also claim a version of Node, and Bun one of V8, which it does not use. */
export function currentRuntime(): Runtime {
  const { node, deno, bun, v8 } = process.versions
  if (bun !== undefined) return { name: 'bun', version: bun }
  return deno === undefined ? { name: 'node', version: node, v8 } : { name: 'deno', version: deno, v8 }
}
