// Tells whose doing a call is. This is bundled into the watcher, in dist/src/runner/child.
import { join, sep } from 'node:path'
import { fileURLToPath } from 'node:url'

const DIST: string = join(__dirname, '../../..') + sep
const INSTALLED: string = ['', 'node_modules', 'perfrec', 'dist', ''].join(sep)

const MODULES = 'node:internal/modules/'

/** `loader` is what loads modules: Node, or a hook of the project's. `compiler` is our copy of tsx. */
export type CallOrigin = 'loader' | 'compiler' | 'perfrec' | 'script'

/** Whether a file is perfrec's. The baseline may have a copy of its own. */
export function isOurs(path: string): boolean {
  return path.startsWith(DIST) || path.includes(INSTALLED)
}

/** Whether a file is of our copy of tsx. */
export function isInCompiler(path: string): boolean {
  return path.startsWith(`${DIST}vendor`)
}

/** Who called into Node's library just now. */
export function currentCaller(): CallOrigin {
  const sites = callSites()
  const nearest = sites.map(fileOf).find((file) => !file.startsWith('node:') && file !== __filename)
  const isInTsx = isInCompiler(nearest ?? '')
  if (isInModuleHook(sites)) return isInTsx ? 'compiler' : 'loader'
  for (const site of sites) {
    const file = fileOf(site)
    if (file.startsWith(MODULES)) return 'loader'
    if (isInCompiler(file)) return 'compiler'
    if (!file.startsWith('node:') && file !== __filename) return isOurs(file) ? 'perfrec' : 'script'
  }
  return 'script'
}

/** Whether Node is waiting for a hook from `registerHooks` or `require.extensions`, and not for a module to run. */
function isInModuleHook(sites: NodeJS.CallSite[]): boolean {
  const nearest = sites.find((site) => fileOf(site).startsWith(MODULES))
  if (nearest === undefined) return false
  return fileOf(nearest) === `${MODULES}customization_hooks` || nearest.getMethodName() === 'load'
}

function fileOf(site: NodeJS.CallSite): string {
  return pathOf(site.getFileName() ?? '')
}

/** The path of a script's URL, where it is a file's. */
export function pathOf(url: string): string {
  try {
    return url.startsWith('file:') ? fileURLToPath(url) : url
  } catch {
    return url
  }
}

function callSites(): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error
  Object.assign(Error, { prepareStackTrace: (_: Error, sites: unknown) => sites, stackTraceLimit: 24 })
  const sites: unknown = new Error().stack
  Object.assign(Error, { prepareStackTrace, stackTraceLimit })
  return Array.isArray(sites) ? sites : []
}
