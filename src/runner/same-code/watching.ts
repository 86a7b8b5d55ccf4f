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
import { compareLogs, involvedIn, type MatchedScript, type Watched } from './compare-logs.js'
import { WATCH, type WatchSettings } from './format.js'
import { mayReachEdit } from './reach.js'
import { ParsedScripts } from './syntax.js'

/** The watch over one unit. */
export class Watch {
  private readonly processes: Processes
  private readonly sources: ParsedScripts
  private readonly logs: Map<Side['role'], { side: Side; file: string }> = new Map()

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
    this.logs.set(side.role, { side, file: settings.log })
    const flag = `--require ${JSON.stringify(packagePath('dist/src/runner/child/watcher.cjs'))}`
    const within = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => ({
      ...env,
      NODE_OPTIONS: `${flag} ${env.NODE_OPTIONS ?? ''}`,
      [WATCH]: JSON.stringify(settings),
    })
    return this.processes.start(script, { purpose, out: this.processes.folder(), tracing: { within } })
  }

  /** The head's scripts where the latest logs show the same code, and nothing where they do not. */
  compare(): MatchedScript[] | undefined {
    const [base, head] = [this.read('base'), this.read('head')]
    return base && head && compareLogs(base, head, this.sources)
  }

  /** Whether a call that was not watched might come to an edited function. */
  isNearEdit(scripts: MatchedScript[]): boolean {
    if (scripts.every(({ edits }) => edits.length === 0)) return false
    return mayReachEdit(
      involvedIn(scripts).flatMap((script) => {
        const tree = this.sources.treeOf(script.hash)
        return tree === undefined ? [] : [{ ...script, tree }]
      }),
    )
  }

  /** There is no log where the process could not write one, as in a Node without the inspector. */
  private read(role: Side['role']): Watched | undefined {
    const log = this.logs.get(role)
    try {
      return log && { side: log.side, log: JSON.parse(readFileSync(log.file, 'utf8')) }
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
