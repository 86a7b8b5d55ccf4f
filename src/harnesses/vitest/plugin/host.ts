// The parts of Vitest 2 to 5 that are used, so that these types need no version of it.

export interface VitestError {
  message?: string
  cause?: VitestError
  /** The file that was running, for an error that nothing caught. */
  VITEST_TEST_PATH?: string
}

/** A file, a suite, a test or a benchmark. */
export interface VitestTask {
  name: string
  mode: string
  meta: { benchmark?: boolean }
  tasks?: VitestTask[]
  result?: { state: string; errors?: VitestError[] }
}

export interface VitestFile extends VitestTask {
  filepath: string
  projectName?: string
}

export interface ViteConfig {
  mode?: string
  plugins?: readonly { name: string; api?: unknown }[]
  test?: {
    reporters?: unknown
    benchmark?: { reporters?: unknown }
    /** Vitest 5 has put its resolved config here by the time that it has a server. */
    resolvedProjects?: unknown
  }
}

/** Vitest 2 calls it `server`, and later ones `vite`. */
export interface WithServer {
  vite?: { config: ViteConfig }
  server?: { config: ViteConfig }
}

export interface PluginProject extends WithServer {
  config: {
    name?: string
    root: string
    runner?: string
    env?: object
    browser?: { enabled?: boolean }
    benchmark?: { enabled?: boolean; provider?: string }
  }
}

export interface Vitest extends WithServer {
  version: string
  mode?: string
  projects: PluginProject[]
  config: NonNullable<ViteConfig['test']> & {
    shard?: unknown
    mergeReports?: unknown
    cliOptions?: { benchmarkOnly?: boolean }
  }
  state: { getFiles(): VitestFile[]; getUnhandledErrors(): VitestError[] }
  onClose(listener: () => void): void
}

/** In Vitest 5 a benchmark is a call within a test. Before it, a benchmark is a task, and has its own mode. */
export function hasProviders({ version }: Vitest): boolean {
  return Number.parseInt(version, 10) >= 5
}
