import { resolve } from 'node:path'
import { newFolder } from '../../../recordings/output-folder.js'
import { packagePath } from '../../../runtime/package-path.js'
import { hasProviders, type PluginProject, type Vitest, type WithServer } from './host.js'

/** What the plugin shows of itself in a config's list of plugins. */
export interface PluginApi {
  /** The absolute path of its `out`. */
  out: string | undefined
}

/** Shared by all projects, since each would name a folder of its own by the time. */
let fallbackFolder: string | undefined

function defaultFolder(): string {
  if (fallbackFolder === undefined) {
    const { path, release } = newFolder('.')
    process.on('exit', release)
    fallbackFolder = path
  }
  return fallbackFolder
}

export function runsBenchmarks(vitest: Vitest, project: PluginProject): boolean {
  return hasProviders(vitest) ? project.config.benchmark?.enabled === true : vitest.mode === 'benchmark'
}

/** Has a project's workers record, and returns the folder. The root's plugin stands for every project's. */
export function recordProject(vitest: Vitest, project: PluginProject, journal: string): string | undefined {
  const { config } = project
  const plugins = [...pluginsOf(vitest), ...pluginsOf(project)]
  if (plugins.length === 0 || config.browser?.enabled || !runsBenchmarks(vitest, project)) return undefined
  const folder =
    plugins.findLast(({ out }) => out !== undefined)?.out ??
    resolve(process.env.PERFREC_OUT || defaultFolder())
  const sibling = (name: string): string => packagePath(`dist/src/harnesses/vitest/plugin/${name}`)
  config.env = { ...config.env, PERFREC_VITEST_OUT: folder, PERFREC_VITEST_JOURNAL: journal }
  if (hasProviders(vitest)) config.benchmark = { ...config.benchmark, provider: sibling('provider.js') }
  else config.runner = sibling('runner.js')
  return folder
}

function pluginsOf(owner: WithServer): PluginApi[] {
  const { plugins = [] } = (owner.vite ?? owner.server)?.config ?? {}
  return plugins.flatMap(({ name, api }) => (name === 'perfrec' && api ? [api as PluginApi] : []))
}
