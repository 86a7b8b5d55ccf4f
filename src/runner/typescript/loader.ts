import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join, resolve } from 'node:path'
import { InputError } from '../../runtime/input-error.js'
import { packagePath } from '../../runtime/package-path.js'
import { foldersUp } from '../../runtime/paths.js'

export function isTypeScript(script: string): boolean {
  return /\.([cm]?ts|[jt]sx)$/.test(script)
}

/** What lets a process load TypeScript: a file to import first, and its variables. It is our copy of tsx. */
export function typeScriptLoader(
  tsconfig: string | undefined,
  { ESBUILD_BINARY_PATH }: NodeJS.ProcessEnv,
): { file: string; env: NodeJS.ProcessEnv } {
  return {
    file: packagePath('dist/vendor/tsx/dist/loader.mjs'),
    env: {
      PERFREC_ESBUILD: ESBUILD_BINARY_PATH || esbuildBinary(),
      ...(tsconfig !== undefined && { TSX_TSCONFIG_PATH: tsconfig }),
    },
  }
}

/** Whether tsx has a tsconfig.json of its own accord. */
export function hasTsconfig({ cwd, env }: { cwd: string; env: NodeJS.ProcessEnv }): boolean {
  return Boolean(env.TSX_TSCONFIG_PATH) || nearestTsconfig(cwd) !== undefined
}

/** The tsconfig.json that is nearest to a file, where tsx would take another from `cwd`, or none. */
export function ownTsconfig(file: string, cwd: string): string | undefined {
  const own = nearestTsconfig(dirname(resolve(cwd, file)))
  return own === nearestTsconfig(cwd) ? undefined : own
}

function nearestTsconfig(start: string): string | undefined {
  return foldersUp(start)
    .map((folder) => join(folder, 'tsconfig.json'))
    .find(existsSync)
}

function esbuildBinary(): string {
  const { platform, arch } = process
  const name = `@esbuild/${platform}-${arch}`
  try {
    return createRequire(import.meta.url).resolve(
      `${name}/${platform === 'win32' ? 'esbuild.exe' : 'bin/esbuild'}`,
    )
  } catch (cause) {
    throw new InputError(
      `TypeScript needs ${name}, an optional dependency of perfrec; install again, with optional dependencies`,
      { cause },
    )
  }
}
