// Tells which harness each file of one side is for, and runs it in the way that that needs.
import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Idleness } from '../../analysis/findings/run.js'
import { harnessOf, nearestCopy } from '../../harnesses/copies.js'
import { type Harness, type Launcher, LaunchFailure, type OpenLauncher } from '../../harnesses/harness.js'
import { HARNESSES, LAUNCHED, OTHER_RUNTIMES } from '../../harnesses/known.js'
import { packagePath } from '../../runtime/package-path.js'
import type { Context } from '../context.js'
import type { Invocation, Launch } from '../launch.js'
import { emptyScript, type Script } from '../programs.js'
import { ScriptFailure } from '../script-failure.js'
import type { Side } from '../side.js'
import { hasTsconfig, isTypeScript, ownTsconfig } from '../typescript/loader.js'
import { type HarnessHints, harnessHintsIn } from './detect-harness.js'
import { discover } from './discover.js'
import { isBenchmarkFile } from './find-scripts.js'

export class ScriptLoader {
  private readonly side: Side
  private readonly context: Context
  private readonly launchers: Map<Harness, Launcher> = new Map()

  constructor(side: Side, context: Context) {
    this.side = side
    this.context = context
  }

  /** The files that the harnesses' own configuration names. */
  async find(): Promise<string[]> {
    const files: string[] = []
    for (const harness of LAUNCHED) files.push(...(await (await this.launcher(harness)).find()))
    return files
  }

  /** One script for each way in which the file is run. `named` is false for a file that was only found. */
  async explore(path: string, named: boolean, callOthers: boolean, given: Invocation): Promise<Script[]> {
    const signs = harnessHintsIn(resolve(this.side.cwd, path))
    const launch = { ...given, ...this.plainLaunch(path, signs, callOthers) }
    const marked = LAUNCHED.find((harness) => signs.known.has(harness.package))
    if (marked !== undefined && signs.known.size === 1) return this.launch(marked, launch, named)
    if (signs.known.size === 0 && OTHER_RUNTIMES.has(signs.other))
      return [
        refused(emptyScript(launch), {
          kind: 'other-runtime',
          command: OTHER_RUNTIMES.get(signs.other) as string,
        }),
      ]
    const script = await this.runPlainly(launch, signs)
    if (script.tasks.length > 0 || script.recorded || script.reported?.figures.length) return [script]
    for (const harness of LAUNCHED) {
      const sure = harness === marked || [...script.trace.load].some((file) => harnessOf(file) === harness)
      // Its import of the harness may be behind an alias that only the harness knows.
      if (!sure && !(script.failure && isBenchmarkFile(path))) continue
      const scripts = await this.launch(harness, launch, named)
      if (sure || scripts.some(({ tasks }) => tasks.length > 0)) return scripts
    }
    return [script]
  }

  /** Ends the launchers, without which their scripts cannot run. */
  async close(): Promise<void> {
    await Promise.all([...this.launchers.values()].map((launcher) => launcher.close()))
  }

  private plainLaunch(path: string, { known, unsure }: HarnessHints, callOthers: boolean): Launch {
    const { side } = this
    const expected = HARNESSES.filter((harness) => known.has(harness.package))
    const copies = expected.map((harness) => [harness.package, nearestCopy(harness, resolve(side.cwd, path))])
    const tsconfig = hasTsconfig(side) ? undefined : ownTsconfig(path, side.cwd)
    return {
      side,
      path,
      needs: {
        callOthers,
        copies: Object.fromEntries(copies),
        threads: true,
        selfTimed: known.size > 0 ? undefined : unsure ? 'maybe' : 'surely',
      },
      redirect: true,
      typescript: isTypeScript(path) ? { tsconfig } : undefined,
    }
  }

  private async runPlainly(launch: Launch, { known, other }: HarnessHints): Promise<Script> {
    const script = await discover(launch, this.context)
    if (known.size > 0 || script.failure === undefined || script.tasks.length > 0) return script
    if (isEndless(script)) return refused(script, { kind: 'endless', timeoutMs: this.context.timeoutMs })
    // Its harness may need a command of its own.
    if (other === undefined) return script
    return { ...refused(script, { kind: 'other-harness', harness: other }), printedError: script.failure }
  }

  private async launch(harness: Harness, plain: Launch, named: boolean): Promise<Script[]> {
    const { side, context } = this
    const began = performance.now()
    try {
      const starts = await (await this.launcher(harness)).starts(resolve(side.cwd, plain.path), named)
      const startMs = (performance.now() - began) / starts.length
      const scripts: Script[] = []
      const needs = { ...plain.needs, selfTimed: undefined }
      for (const start of starts) {
        const script = await discover({ ...plain, needs, typescript: undefined, start }, context)
        scripts.push({ ...script, spentMs: script.spentMs + startMs })
      }
      return scripts
    } catch (error) {
      if (!(error instanceof LaunchFailure)) throw error
      return [{ ...emptyScript(plain), failure: new ScriptFailure(side, error.failure, error.output) }]
    }
  }

  private async launcher(harness: Harness): Promise<Launcher> {
    const { cwd, env } = this.side
    const url = pathToFileURL(packagePath(`dist/src/harnesses/${harness.folder}/launcher.js`))
    const module: { default: OpenLauncher } = await import(url.href)
    const launcher = this.launchers.get(harness) ?? module.default({ ...this.context, cwd, env })
    this.launchers.set(harness, launcher)
    return launcher
  }
}

/** Whether it was still at work when its time ran out, without a harness that is known. */
function isEndless({ failure, tasks, trace }: Script): boolean {
  const isBusy = failure?.failure.kind === 'hung' && !failure.failure.idle
  return isBusy && tasks.length === 0 && ![...trace.load].some(harnessOf)
}

function refused(script: Script, unknown: Idleness): Script {
  return { ...script, failure: undefined, unknown }
}
