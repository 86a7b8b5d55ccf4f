const SPECIFIER = /(?:from|import|require)\s*\(?\s*['"]([^'"\n]+)['"]/g

/** What some code seems to import. It is not parsed, so comments and strings count too. */
export function importsIn(code: string): string[] {
  return [...code.matchAll(SPECIFIER)].map(([, specifier]) => specifier)
}

/** A specifier without its subpath. */
export function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
}
