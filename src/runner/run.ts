import { existsSync, mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Finding } from '../analysis/findings.js'
import { storeFindings } from '../harnesses/findings-file.js'
import { claimFolder, type IfExists } from '../recordings/output-folder.js'
import { InputError } from '../runtime/input-error.js'
import { realPath } from '../runtime/paths.js'
import { profileChanges } from './causes/changes.js'
import { portable } from './discovery/find-scripts.js'
import type { SurveyOptions } from './discovery/options.js'
import { type Survey, survey } from './discovery/survey.js'
import { reportFailedScript } from './failures.js'
import { Outputs } from './findings/outputs.js'
import { review } from './findings/review.js'
import { type MeasureOptions, measureUnits } from './measure-units.js'
import { filterUnits, planUnits } from './plan.js'

export interface RunOptions
  extends MeasureOptions,
    Omit<SurveyOptions, 'patterns' | 'scratch' | 'onScript' | 'onEnd'> {
  files: string[]
  ifExists: IfExists
}

type Settings = RunOptions & SurveyOptions

/** Measures the scripts into `out`, or into `out/base` and `out/head`. False where this shard has nothing. */
export async function runScripts(options: RunOptions): Promise<boolean> {
  const cwd = realPath(process.cwd())
  const clear = await claimFolder(options.out, options.ifExists)
  const scratch = realPath(mkdtempSync(join(tmpdir(), 'perfrec-')))
  const removeScratch = (): void => rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
  process.on('exit', removeScratch)
  const outputs = new Outputs(cwd, options.out, scratch)
  const lateOutputs = (): Finding[] => {
    const findings = outputs.rest()
    for (const { message } of findings) options.onWarning(message)
    return findings
  }
  const atEnd: (() => Promise<void>)[] = []
  try {
    const patterns = options.files.map((pattern) => portable(pattern, cwd))
    const settings = {
      ...options,
      scratch,
      patterns,
      onScript: (path: string) => outputs.expect(path),
      onEnd: (action: () => Promise<void>) => void atEnd.push(action),
    }
    const found = await survey(cwd, settings)
    const { scripts, units, sides } = found
    const { findings, refusal } = review(found, outputs, settings)
    const failed = scripts.filter(({ failure }) => failure !== undefined)
    const stop = refusal ?? (failed.length === 0 ? nothingChosen(found, findings, settings) : undefined)
    // A finding ends in its advice, which is not given twice.
    const isSaid = (message: string): boolean =>
      !!stop?.message.endsWith(message.split('; ').at(-1) as string)
    for (const { message } of findings) if (!isSaid(message)) options.onWarning(message)
    if (stop !== undefined) throw stop
    clear()
    for (const script of failed) reportFailedScript(script, found, settings)
    for (const side of sides) {
      const records = units.some(({ members }) => members.some(({ script }) => script.side === side))
      if (records || existsSync(side.out))
        storeFindings(
          side.out,
          findings.filter(({ pair }) => side.role === 'head' || pair !== undefined),
        )
    }
    const statuses = await measureUnits(units, performance.now() - found.discoveryMs, settings)
    if (statuses.some(({ outcome }) => outcome !== 'unchanged' && outcome !== 'done'))
      await profileChanges(found, settings)
    if (existsSync(sides[0].out)) storeFindings(sides[0].out, lateOutputs())
    return units.length > 0 || sides.some(({ out }) => failed.length > 0 && existsSync(out))
  } finally {
    await Promise.all(atEnd.map((action) => action()))
    lateOutputs()
    removeScratch()
    process.off('exit', removeScratch)
  }
}

function nothingChosen(
  { scripts }: Survey,
  findings: Finding[],
  { filters }: Settings,
): InputError | undefined {
  const all = planUnits(scripts, false)
  if (all.length === 0) {
    const reasons = findings.filter(({ unmeasured }) => unmeasured).map(({ message }) => message)
    return new InputError(reasons[0] ?? 'the scripts run no task and record nothing')
  }
  if (filterUnits(all, filters).length > 0) return undefined
  return new InputError(
    `no benchmark matches ${filters.map((filter) => `"${filter}"`).join(' or ')}; the first is "${all[0].name}"`,
  )
}
