// Vite gives each export a getter, which allows for imports in a circle. Once a module has run, most need none.

const EXPORT =
  /(?:__vite_ssr_exportName__\(|defineProperty\(__vite_ssr_exports__, )("[^"]*"), [^;]*?return ([\w$]+)(?:\.([\w$]+))?\s*\}/g
const DECLARED = /(?:^|;)\s?(?:const|class|(?:async )?function\s?\*?)\s*([\w$]+)/gm
const ASSIGNED =
  /(?<![\w$.]|const )([\w$]+)\s*(?:\?\?|\|\||&&)?=(?![=>])|\b(?:let|var) ([\w$]+)|(?<!const )[[{]([^[\]{};]*)[\]}]\s*=(?![=>])/g

/** Adds calls of an `ExportBinder` to the end of a compiled module. */
export function withBoundExports(code: string): string {
  const declared = new Set([...code.matchAll(DECLARED)].map(([, name]) => name))
  for (const [, assigned, variable, pattern] of code.matchAll(ASSIGNED))
    for (const name of (assigned ?? variable ?? pattern).split(/[^\w$]+/)) declared.delete(name)
  const calls = [...code.matchAll(EXPORT)].map(([, name, local, imported]) => {
    if (imported !== undefined) return `$bind.forward(${name}, ${local}, "${imported}")`
    return declared.has(local) ? `$bind.fix(${name}, ${local})` : `$bind.follow(${name}, () => ${local})`
  })
  return `${code}\n;${calls.join(';')}`
}

export interface ExportBinder {
  /** The export can no longer change. */
  fix(name: string, value: unknown): void
  follow(name: string, get: () => unknown): void
  /** It is another module's export. */
  forward(name: string, source: object, nameThere: string): void
}
