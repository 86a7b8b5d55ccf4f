// A run from start to end: survey the scripts, measure them, profile what changed, and read the result from the files.
import { existsSync } from 'node:fs'
import type { RunFinding } from '../analysis/findings/run.js'
import type { Settings } from '../config/settings.js'
import { storeFindings } from '../harnesses/findings-file.js'
import { claimFolder, type RunFolder } from '../recordings/output-folder.js'
import { wordRunFinding } from '../report/wording/run-findings.js'
import { profileChanges } from './causes/changes.js'
import { configOf, type RunConfig } from './config.js'
import { type Context, openContext, type Surroundings } from './context.js'
import { type Survey, survey } from './discovery/survey.js'
import { reportFailedProgram } from './failures.js'
import { Outputs } from './findings/outputs.js'
import { review } from './findings/review.js'
import { measureUnits } from './measure-units.js'
import { type Outcome, outcomeOf } from './outcome.js'
import { Scratch } from './scratch.js'
import { noticeFigures } from './subjects/reported/notice.js'

/** Measures into the run's folder, or with a baseline into its `base` and `head`. The command and `run()` both call it. */
export async function execute(
  settings: Settings,
  surroundings: Surroundings,
): Promise<Outcome & { folder: string }> {
  const config = configOf(settings, surroundings.cwd)
  const warned = new Set<string>()
  const warn = (message: string): void => {
    if (!warned.has(message)) surroundings.onProgress({ kind: 'warning', message })
    warned.add(message)
  }
  const { setup, copy, sameScripts, failOn } = settings
  for (const [name, value] of Object.entries({ setup, copy, 'same-scripts': sameScripts, 'fail-on': failOn }))
    if (value && config.against === undefined) warn(`--${name} has no effect without --against`)
  const hasCommand = config.commands.length > 0
  if (config.reported && !hasCommand) warn('--reported has no effect without --command')
  if (config.prepare && !hasCommand && !config.server)
    warn('--prepare has no effect without --command or --server')
  for (const name of ['rate', 'clients'] as const)
    if (settings[name] && !config.server) warn(`--${name} has no effect without --server`)
  const folder = await claimFolder(surroundings.cwd, config.out, config.ifExists)
  const notice = (message: string): void => surroundings.onProgress({ kind: 'notice', message })
  try {
    const { found, findings } = await record(config, folder, surroundings, warn)
    surroundings.signal.throwIfAborted()
    return { ...(await outcomeOf(found, findings, config, { folder, notice, warn })), folder: folder.name }
  } catch (error) {
    if (!surroundings.signal.aborted) throw error
    folder.release()
    notice(`interrupted${existsSync(folder.path) ? `; what was recorded is in ${folder.name}` : ''}`)
    throw surroundings.signal.reason
  } finally {
    folder.release()
  }
}

/** Does all that needs processes and a scratch folder, and cleans up after them. */
async function record(
  config: RunConfig,
  folder: RunFolder,
  surroundings: Surroundings,
  warn: (message: string) => void,
): Promise<{ found: Survey; findings: RunFinding[] }> {
  const scratch = new Scratch()
  const late: RunFinding[] = []
  const { context, end } = openContext(surroundings, {
    out: folder.path,
    scratch: scratch.path,
    addTemporary: (path) => scratch.add(path),
    isTemporary: (path) => scratch.holds(path),
    timeoutMs: config.timeoutMs,
    onFinding(finding): void {
      late.push(finding)
      warn(wordRunFinding(finding).message)
    },
  })
  const outputs = new Outputs(context, folder.name)
  let head: string | undefined
  try {
    const found = await survey(config, context, outputs)
    const { findings, refusal } = review(found, outputs, config)
    for (const finding of findings) if (finding !== refusal?.finding) warn(wordRunFinding(finding).message)
    if (refusal !== undefined) throw refusal.error
    noticeFigures(found.units, context)
    folder.clear()
    head = found.head.out
    await measure(found, findings, config, context)
    return { found, findings }
  } finally {
    await end()
    for (const finding of [...outputs.finish(), ...scratch.remove()]) context.onFinding(finding)
    if (head !== undefined && existsSync(head)) storeFindings(head, late)
  }
}

async function measure(
  found: Survey,
  findings: RunFinding[],
  config: RunConfig,
  context: Context,
): Promise<void> {
  const { programs, units, head, base } = found
  for (const program of programs)
    if (program.failure !== undefined) reportFailedProgram(program, found, context)
  for (const side of base === undefined ? [head] : [head, base]) {
    const records = units.some(({ arms }) => arms.some(({ program }) => program.side === side))
    const own = findings.filter(({ pair }) => side === head || pair !== undefined)
    if (records || existsSync(side.out)) storeFindings(side.out, own)
  }
  if ((await measureUnits(found, findings, config, context)) || config.profile)
    await profileChanges(found, config, context)
}
