// Which functions a profiled process runs, from its start. Samples miss those that are quick or not timed.
import type { Profiler, Session } from 'node:inspector'
import { LOG_FUNCTIONS, type RanFunctions } from '../causes/ran.js'
import { askInspector } from './ask-inspector.js'

/** Without counts, so that code is still optimized. V8 then reports a function once after each start. */
const BINARY = { callCount: false, detailed: false }

class FunctionLog {
  private readonly session: Session = new (process.getBuiltinModule('node:inspector').Session)()
  private readonly parts: RanFunctions[] = []
  private task: string | undefined

  constructor() {
    this.session.connect()
    askInspector(this.session, 'Profiler.enable')
    askInspector(this.session, 'Profiler.startPreciseCoverage', BINARY)
  }

  /** Begins a task's part of the log, or without a `task` a part that is set-up. */
  begin(task?: string): void {
    const hasHadTask = this.parts.some((part) => part.task !== undefined)
    this.endPart()
    this.task = task
    // Starting again discards all optimized code. The first task can do without, since set-up counts for it.
    if (task === undefined || !hasHadTask) return
    askInspector(this.session, 'Profiler.stopPreciseCoverage')
    askInspector(this.session, 'Profiler.startPreciseCoverage', BINARY)
  }

  finish(): RanFunctions[] {
    this.endPart()
    return this.parts
  }

  private endPart(): void {
    const { result = [] } =
      askInspector<Profiler.TakePreciseCoverageReturnType | undefined>(
        this.session,
        'Profiler.takePreciseCoverage',
      ) ?? {}
    const scripts: RanFunctions['scripts'] = {}
    for (const { scriptId, url, functions } of result) {
      const ran = functions.map(({ ranges }) => ranges[0]).filter(({ count }) => count > 0)
      if (ran.length > 0 && url !== '' && !url.startsWith('node:'))
        scripts[scriptId] = ran.map(({ startOffset, endOffset }) => [startOffset, endOffset])
    }
    this.parts.push({ task: this.task, scripts })
  }
}

/** This thread's log, once it has been started. */
export let functionLog: FunctionLog | undefined

/** Starts the log where the runner has asked for one. It has to be called before the script is loaded. */
export function startFunctionLog(): void {
  if (process.env[LOG_FUNCTIONS] && process.features.inspector) functionLog = new FunctionLog()
}
