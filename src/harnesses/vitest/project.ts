// One project of a running Vitest. Here is what differs between Vitest 2 to 5 on the server's side.
import { readFileSync, statSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { withBoundExports } from './bind-exports.js'
import type { Fetched, ModuleRequest, WorkerConfig, WorkerContext } from './wire.js'

const INLINE_MAP = /^\/\/# (?:sourceMappingURL=data:[^,\n]*,(.*)|vitestSourceMap=([^\n]*))/gm

interface FetchResult {
  id?: string
  file?: string | null
  code?: string
  /** Vitest 5 gives it apart from the code, unless that is cached. */
  sourceMap?: string
  externalize?: string
  /** Where Vitest has cached the code. */
  tmp?: string
}

type Fetcher = (
  url: string,
  importer: string | undefined,
  environment: unknown,
  cache: boolean,
  options: object,
) => Promise<FetchResult>

interface ViteServer {
  config: {
    isProduction: boolean
    mode: string
    envDir: string | false
    resolve: { conditions?: string[] }
    ssr?: { resolve?: { conditions?: string[] } }
  }
  /** From Vite 6 on. */
  environments?: Record<string, unknown>
}

/** The parts of Vitest's project that are used. */
export interface VitestProject {
  config: {
    name?: string
    root: string
    env?: NodeJS.ProcessEnv
    environment?: string
    environmentOptions?: object
    pool?: string
    execArgv?: string[]
    poolOptions?: Record<string, { execArgv?: string[] } | undefined>
    browser?: { enabled?: boolean }
    benchmark?: { enabled?: boolean; projectName?: string }
  }
  vite?: ViteServer
  server?: ViteServer
  serializedConfig?: WorkerConfig
  getSerializableConfig?(): WorkerConfig
  getProvidedContext(): object
  createSpecification?(file: string): unknown
  createSpec?(file: string, pool?: string): unknown
  /** Vitest 2 and 3. */
  vitenode?: {
    resolveId(id: string, importer: string | undefined, mode: string): Promise<{ id: string } | null>
    fetchModule(id: string, mode: string): Promise<FetchResult>
  }
  /** Vitest 4. */
  _fetcher?: Fetcher
  /** Vitest 5. */
  _transformService?: { fetch: Fetcher }
}

export function projectName({ config }: VitestProject): string {
  return config.benchmark?.projectName ?? config.name ?? ''
}

/** Node's flags for a worker. Vitest 2 and 3 have them under the pool's name, and in the root project. */
export function nodeOptionsOf(project: VitestProject, root: VitestProject['config']): string[] {
  const { config: vite, environments } = (project.vite ?? project.server) as ViteServer
  const mode = vite.isProduction ? 'production' : 'development'
  const given = environments
    ? (vite.ssr?.resolve?.conditions ?? [])
    : [mode, ...(vite.resolve.conditions ?? [])]
  const { execArgv, poolOptions, pool = 'forks' } = project.config
  return [
    // With it, `import.meta.resolve` can resolve for another module.
    '--experimental-import-meta-resolve',
    ...given.map((condition) => `--conditions=${condition.replace('development|production', mode)}`),
    ...(execArgv ?? poolOptions?.[pool]?.execArgv ?? root.poolOptions?.[pool]?.execArgv ?? []),
  ]
}

/** The files from which Vite has taken variables. */
export function envFilesOf(project: VitestProject): string[] {
  const { envDir, mode } = ((project.vite ?? project.server) as ViteServer).config
  const names = envDir
    ? ['', '.local', `.${mode}`, `.${mode}.local`].map((end) => resolve(envDir, `.env${end}`))
    : []
  return names.filter(
    (file) =>
      statSync(file, { throwIfNoEntry: false })?.isFile() && /\bVITE_/.test(readFileSync(file, 'utf8')),
  )
}

export function contextOf(
  project: VitestProject,
  file: string,
): Pick<WorkerContext, 'config' | 'provided' | 'environment'> {
  const text = readFileSync(file, 'utf8')
  const name =
    /@(?:vitest|jest)-environment\s+([\w-]+)\b/.exec(text)?.[1] ?? project.config.environment ?? 'node'
  const own = /@(?:vitest|jest)-environment-options\s+(.+?)(\*\/)?$/m.exec(text)?.[1]
  const options = own
    ? { [name === 'happy-dom' ? 'happyDOM' : name]: JSON.parse(own) }
    : project.config.environmentOptions
  return {
    config: (project.serializedConfig ?? project.getSerializableConfig?.()) as WorkerConfig,
    provided: project.getProvidedContext(),
    environment: { name, options: options ?? {} },
  }
}

export async function fetchModule(project: VitestProject, request: ModuleRequest): Promise<Fetched> {
  const { importer } = request
  const specifier = request.specifier.startsWith('file:')
    ? fileURLToPath(request.specifier)
    : request.specifier
  try {
    const {
      externalize,
      tmp,
      code,
      sourceMap,
      id = specifier,
      file,
    } = await fetchResult(project, { ...request, specifier })
    if (externalize !== undefined) return { external: externalize }
    const compiled = splitMap(code ?? readFileSync(tmp as string, 'utf8'), sourceMap)
    return {
      id,
      file: file ?? id.replace(/\?.*/, ''),
      code: withBoundExports(compiled.code),
      map: compiled.map,
    }
  } catch (error) {
    if (!/^(Failed to load url|Cannot find module)/.test((error as Error).message)) throw error
    // In Node's words, which the runner's advice goes by.
    const path = specifier.startsWith('.') && importer ? resolve(dirname(importer), specifier) : specifier
    throw new Error(
      `Cannot find ${/^[./]/.test(specifier) ? 'module' : 'package'} '${path}' imported from ${importer}`,
    )
  }
}

function splitMap(compiled: string, apart: string | undefined): { code: string; map?: Uint8Array } {
  const [, base64, cached] = [...compiled.matchAll(INLINE_MAP)].at(-1) ?? []
  const json = apart || cached
  const map = json ? Buffer.from(json) : base64 ? Buffer.from(base64, 'base64') : undefined
  return { code: compiled.replace(INLINE_MAP, ''), map }
}

async function fetchResult(
  project: VitestProject,
  { specifier, importer, consumer }: ModuleRequest,
): Promise<FetchResult> {
  const { vitenode, vite, _transformService: service } = project
  if (vitenode !== undefined) {
    const mode = consumer === 'client' ? 'web' : 'ssr'
    const bare = specifier
      .replace(/^\/@id\/(__x00__)?/, (_, zero) => (zero ? '\0' : ''))
      .replace(/\?import(&|$)/, (_, more) => (more ? '?' : ''))
    // A dependency that Vite has bundled has a version in its id.
    const id = ((await vitenode.resolveId(bare, importer, mode))?.id ?? bare).replace(/\?v=\w+$/, '')
    return { ...(await vitenode.fetchModule(id, mode)), id }
  }
  const environment = vite?.environments?.[consumer]
  const url = specifier.startsWith('.') && importer ? resolve(dirname(importer), specifier) : specifier
  return service
    ? service.fetch(url, importer, environment, false, {})
    : (project._fetcher as Fetcher)(url, importer, environment, false, {})
}
