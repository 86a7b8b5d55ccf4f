import { execFileSync } from 'node:child_process'
import { chmodSync, cpSync, mkdirSync } from 'node:fs'
import { delimiter, dirname, join } from 'node:path'
import { CLEAN_ENV, ROOT, tempDir, writeFiles } from './index.js'

export const RUNTIMES = join(ROOT, 'test/runtimes/node_modules/.bin')

const modern = (home, linker) => ({
  name: 'yarn',
  file: '@yarnpkg/cli-dist/bin/yarn.js',
  env: {
    YARN_GLOBAL_FOLDER: home,
    YARN_NODE_LINKER: linker,
    YARN_ENABLE_NETWORK: '0',
    YARN_ENABLE_TELEMETRY: '0',
    YARN_ENABLE_IMMUTABLE_INSTALLS: '0',
  },
})

/** The real package managers, each off the network and with a cache of its own. */
const MANAGERS = {
  npm: () => ({ name: 'npm', env: {} }),
  pnpm: (home) => ({ name: 'pnpm', file: 'pnpm/bin/pnpm.cjs', env: { npm_config_store_dir: home } }),
  'Yarn 1': (home) => ({
    name: 'yarn',
    file: 'yarn/bin/yarn.js',
    env: { YARN_CACHE_FOLDER: home, YARN_DISABLE_SELF_UPDATE_CHECK: 'true' },
  }),
  Bun: (home) => ({ name: 'bun', env: { BUN_INSTALL_CACHE_DIR: home, DO_NOT_TRACK: '1' } }),
  'Yarn 4': (home) => modern(home, 'node-modules'),
  "Plug'n'Play": (home) => modern(home, 'pnp'),
}

export function manager(kind) {
  const home = tempDir()
  const { name, file, env: own } = MANAGERS[kind](join(home, 'store'))
  if (file !== undefined) {
    writeFiles(home, { [name]: `#!/bin/sh\nexec node '${join(ROOT, 'node_modules', file)}' "$@"\n` })
    chmodSync(join(home, name), 0o755)
  }
  const env = {
    ...own,
    CI: undefined,
    GITHUB_ACTIONS: undefined,
    PATH: [home, RUNTIMES, process.env.PATH].join(delimiter),
    npm_config_cache: join(home, 'cache'),
    npm_config_offline: 'true',
    npm_config_audit: 'false',
    npm_config_update_notifier: 'false',
  }
  const install = (cwd, args = []) =>
    execFileSync(name, ['install', ...args], { cwd, env: { ...CLEAN_ENV, ...env }, stdio: 'pipe' })
  return { env, install }
}

/** Packs some files, or a folder, as a registry would. */
export function pack(tarball, content) {
  const folder = tempDir()
  if (typeof content === 'string') cpSync(content, join(folder, 'package'), { recursive: true })
  else writeFiles(join(folder, 'package'), content)
  mkdirSync(dirname(tarball), { recursive: true })
  execFileSync('tar', ['-czf', tarball, '-C', folder, 'package'])
}
