import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { packagePath } from '../../runtime/package-path.js'
import type { UnitSide } from '../plan.js'
import { ScriptProcess } from '../script-process.js'
import type { Limits } from '../side.js'
import type { Watched } from './compare-logs.js'
import { WATCH, type WatchSettings } from './format.js'

export function sourcesFolder(scratch: string): string {
  return join(scratch, 'sources')
}

/** One process of a side, with the watcher in it. */
export class WatchedProcess {
  readonly child: ScriptProcess
  private readonly folder: string

  constructor({ script, task }: UnitSide, limits: Limits) {
    this.folder = mkdtempSync(join(limits.scratch, 'watch-'))
    const settings: WatchSettings = { log: join(this.folder, 'log'), sources: sourcesFolder(limits.scratch) }
    const out = join(this.folder, 'out')
    for (const folder of [out, settings.sources]) mkdirSync(folder, { recursive: true })
    const flag = `--require ${JSON.stringify(packagePath('dist/src/runner/child/watcher.cjs'))}`
    const within = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => ({
      ...env,
      NODE_OPTIONS: `${flag} ${env.NODE_OPTIONS ?? ''}`,
      [WATCH]: JSON.stringify(settings),
    })
    this.child = new ScriptProcess(script, { task, watch: true, out, tracing: { within } }, limits)
  }

  /** What it last logged. Nothing where it could not, as in a Node without the inspector. */
  read(): Watched | undefined {
    try {
      return { side: this.child.side, log: JSON.parse(readFileSync(join(this.folder, 'log'), 'utf8')) }
    } catch {
      return undefined
    }
  }

  async end(): Promise<void> {
    await this.child.close(0)
    rmSync(this.folder, { recursive: true, force: true, maxRetries: 3 })
  }
}
