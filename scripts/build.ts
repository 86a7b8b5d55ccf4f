// Builds dist. The code is bundled, since loading a hundred small modules would double a program's start-up.
import { execFileSync } from 'node:child_process'
import { readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, posix, relative, sep } from 'node:path'
import { build, type Plugin } from 'esbuild'
import { globSync } from 'tinyglobby'
import { licenceText } from './licences.js'
import { GLOB, vendor } from './vendor.js'

/** All that recording needs. It becomes one file, which every entry point shares. */
const CORE: string[] = globSync([
  'recorders/**/*.ts',
  'collectors/**/*.ts',
  'src/ftdc/**/*.ts',
  'src/points/**/*.ts',
]).sort()

const ENTRIES: string[] = [
  'src/index.ts',
  'src/observe.ts',
  'src/tinybench.ts',
  'src/vitest.ts',
  'src/cli/main.ts',
  ...globSync('src/harnesses/*/launcher.ts'),
  'src/harnesses/vitest/plugin/provider.ts',
  'src/harnesses/vitest/plugin/runner.ts',
]

/** What a harness's folder may have, which is loaded by its path. */
const HARNESS_PROGRAMS: string[] = globSync('src/harnesses/*/{takeover,hooks,main,server}.ts')

const useCore: Plugin = {
  name: 'core',
  setup({ onResolve }): void {
    onResolve({ filter: /^\./ }, ({ path, resolveDir }) => {
      const source = relative('.', join(resolveDir, path)).replaceAll(sep, '/').replace(/\.js$/, '.ts')
      return CORE.includes(source) ? { path: '#core', external: true } : undefined
    })
  },
}

/**
 * Importing one of Node's modules loads it and runs all its lazy getters, which doubles our start-up. In the
 * core, each is looked up when it is used instead. None of them is used on the hot path.
 */
const lazyBuiltins: Plugin = {
  name: 'builtins',
  setup({ onResolve, onLoad }): void {
    onResolve({ filter: /^node:/ }, ({ path }) => ({ path, namespace: 'builtin' }))
    onLoad({ filter: /./, namespace: 'builtin' }, ({ path }) => ({
      contents: `module.exports = Object.create(new Proxy({}, {
        get: (_, key) => (key === '__esModule' ? undefined : process.getBuiltinModule('${path}')[key]),
      }))`,
    }))
  },
}

rmSync('dist', { recursive: true, force: true })
const shared = { bundle: true, format: 'esm', logLevel: 'warning', metafile: true } as const
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
const external = [...Object.keys({ ...dependencies, ...peerDependencies }), 'tinyglobby']
const node = { ...shared, platform: 'node', target: 'node20.19', external } as const
const tree = { outdir: 'dist', outbase: '.' }
const contents = CORE.map((path) => `export * from './${path}'`).join('\n')
// Apart from the pages' main script, since only a page with profiles carries it. Our own style replaces the library's.
const flames = await build({
  ...shared,
  ...tree,
  entryPoints: ['src/report/browser/flames.ts'],
  target: 'es2022',
  minify: true,
  loader: { '.css': 'empty' },
})
writeFileSync('dist/src/report/browser/flames.licences.txt', licenceText(flames.metafile))
const bundles = await Promise.all([
  build({ ...node, stdin: { contents, resolveDir: '.' }, outfile: 'dist/core.js', plugins: [lazyBuiltins] }),
  build({
    ...node,
    ...tree,
    entryPoints: ENTRIES,
    splitting: true,
    chunkNames: 'chunks/[name]-[hash]',
    plugins: [useCore],
  }),
  // One file each: these are loaded by measured processes, and the last goes into every report.
  build({
    ...node,
    ...tree,
    entryPoints: ['src/runner/child/preload.ts', 'src/runner/child/gauge-thread.ts', ...HARNESS_PROGRAMS],
  }),
  // CommonJS, since tsx both imports and requires it.
  build({
    ...node,
    ...tree,
    entryPoints: ['src/runner/typescript/compiler.cts'],
    bundle: false,
    external: undefined,
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
  }),
  // CommonJS, since only --require reaches every thread and process.
  build({
    ...node,
    ...tree,
    entryPoints: globSync('src/runner/child/{tracer,watcher}.ts'),
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
  }),
  build({ ...shared, ...tree, entryPoints: ['src/report/browser/main.ts'], target: 'es2022' }),
])
vendor([flames, ...bundles].map(({ metafile }) => metafile))

// Node resolves each import statement anew, and the bundler leaves one for every source file.
const CORE_IMPORT = /^import \{([^}]*)\} from "#core";\n/gm
for (const file of globSync('dist/{src,chunks}/**/*.js')) {
  const code = readFileSync(file, 'utf8')
  const names = [...code.matchAll(CORE_IMPORT)].map(([, list]) => list.trim())
  const from = (target: string): string => JSON.stringify(posix.relative(posix.dirname(file), target))
  const core = from('dist/core.js')
  const rest = code
    .replace(CORE_IMPORT, '')
    .replaceAll('"#core"', core)
    .replaceAll('"tinyglobby"', from(GLOB))
  writeFileSync(file, names.length === 0 ? rest : `${rest}import { ${names.join(', ')} } from ${core};\n`)
}

const typescript = dirname(createRequire(import.meta.url).resolve('typescript/package.json'))
execFileSync(process.execPath, [join(typescript, 'bin/tsc'), '-p', 'tsconfig.build.json'], {
  stdio: 'inherit',
})
