// Processes with the watcher in them, and the comparison of what they logged.
import { mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { packagePath } from '../../runtime/package-path.js'
import type { Context } from '../context.js'
import type { Launch } from '../launch.js'
import type { Purpose } from '../protocol.js'
import type { Processes } from '../rounds/processes.js'
import type { ScriptProcess } from '../script-process.js'
import type { Side } from '../side.js'
import { compareLogs, type SideLog } from './compare-logs.js'
import { WATCH, type WatchSettings } from './format.js'
import { ParsedScripts } from './syntax.js'
import { Traces } from './traces.js'

export type { Watched } from './traces.js'

/** The watch over one team. */
export class Watch {
  private readonly processes: Processes
  private readonly sources: ParsedScripts
  private readonly logs: Map<Side['role'], { script: Launch; file: string }> = new Map()

  constructor(processes: Processes, context: Context) {
    this.processes = processes
    this.sources = context.shared(sourcesOf)
  }

  start(script: Launch, purpose: Purpose): ScriptProcess {
    const { side } = script
    const settings: WatchSettings = {
      log: join(this.processes.folder(), 'log'),
      sources: this.sources.folder,
    }
    this.logs.set(side.role, { script, file: settings.log })
    const flag = `--require ${JSON.stringify(packagePath('dist/src/runner/child/watcher.cjs'))}`
    const within = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => ({
      ...env,
      NODE_OPTIONS: `${flag} ${env.NODE_OPTIONS ?? ''}`,
      [WATCH]: JSON.stringify(settings),
    })
    return this.processes.start(script, { purpose, out: this.processes.folder(), tracing: { within } })
  }

  /** What the latest logs show. There is nothing where a side has none. */
  compare(): Traces | undefined {
    const [base, head] = [this.read('base'), this.read('head')]
    return (
      base &&
      head &&
      new Traces(compareLogs(base, head, this.sources), base.script, head.script, this.sources)
    )
  }

  /** There is no log where the process could not write one, as in a Node without the inspector. */
  private read(role: Side['role']): SideLog | undefined {
    const log = this.logs.get(role)
    try {
      return log && { script: log.script, log: JSON.parse(readFileSync(log.file, 'utf8')) }
    } catch {
      return undefined
    }
  }
}

/** One for a run, since its benchmarks share most of their scripts. */
function sourcesOf({ scratch }: Context): ParsedScripts {
  const folder = join(scratch, 'sources')
  mkdirSync(folder)
  return new ParsedScripts(folder)
}
