import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, relative } from 'node:path'
import { packagePath } from '../../install/package-path.js'

/**
 * The file that lets a process load TypeScript. It is tsx, for its resolution, source maps and cache. But tsx
 * has no setting for how it compiles, so this is a copy in `scratch` that finds our compiler as `esbuild`.
 */
export function typeScriptLoader(scratch: string): string {
  const require = createRequire(import.meta.url)
  const original = dirname(require.resolve('tsx/package.json'))
  const copy = join(scratch, 'tsx')
  if (!existsSync(copy)) {
    for (const name of ['package.json', 'dist'])
      cpSync(join(original, name), join(copy, name), { recursive: true })
    const esbuild = join(copy, 'node_modules/esbuild')
    mkdirSync(esbuild, { recursive: true })
    const compiler = JSON.stringify(packagePath('dist/src/runner/typescript/compiler.cjs'))
    writeFileSync(join(esbuild, 'index.js'), `module.exports = require(${compiler})\n`)
  }
  return join(copy, relative(original, require.resolve('tsx')))
}
