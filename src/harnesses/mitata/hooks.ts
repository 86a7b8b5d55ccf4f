// Node's hooks for loading modules. Before Node 22.15 they run in a thread of their own.

/** The global symbol under which the wrappers find the `Trials`. */
export const TRIALS = 'perfrec.mitata'

/** The functions of mitata 1 that compare the benchmarks within them, and take no name. */
export const BLOCKS = ['summary', 'barplot', 'boxplot', 'lineplot'] as const

/** What each file's wrapper replaces, over all versions. `lib` times a function, and the others list and print. */
const REPLACED: Record<string, string[]> = {
  'lib.mjs': ['measure', 'sync', 'async'],
  'main.mjs': ['bench', 'group', 'run', ...BLOCKS],
  'cli.mjs': ['bench', 'baseline', 'group', 'run'],
}

let folders: string[] = []

export function initialize(urls: string[]): void {
  folders = urls.map((url) => new URL('.', url).href)
}

export function load(url: string, context: object, next: (url: string, context: object) => unknown): unknown {
  const folder = folders.find((each) => url.startsWith(each))
  const names = folder && REPLACED[url.slice(folder.length)]
  if (!names) return next(url, context)
  const real = JSON.stringify(`${url}?real`)
  const source = `import * as real from ${real}
    export * from ${real}
    export const { ${names.join(', ')} } = globalThis[Symbol.for('${TRIALS}')].wrap(real)`
  return { format: 'module', source, shortCircuit: true }
}
