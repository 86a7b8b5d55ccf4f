import type { Settings } from '../../config/settings.js'
import type { Block } from '../../report/blocks.js'
import { summaryBlocks } from '../../report/summary-view.js'
import { execute } from '../../runner/run.js'
import { InputError } from '../../runtime/input-error.js'
import { realPath } from '../../runtime/paths.js'
import { interruptible } from '../interruption.js'
import type { Format } from '../options.js'
import { publishJudgement, publishResult } from '../output.js'
import { ProgressPrinter } from '../progress.js'

const EMPTY_SHARD: Block[] = [{ kind: 'text', text: 'This shard has no benchmark.' }]

export async function run(settings: Settings, format: Format): Promise<void> {
  if (format === 'junit' && settings.against === undefined)
    throw new InputError('--format junit gives verdicts, so it needs --against')
  const printer = new ProgressPrinter()
  const place = { cwd: realPath(process.cwd()), env: process.env }
  const outcome = await interruptible((signal) =>
    execute(settings, { ...place, signal, onProgress: (progress) => printer.print(progress) }),
  )
  if (outcome === undefined) return
  const blocks = outcome.empty && EMPTY_SHARD
  if (outcome.kind === 'summary') {
    if (!outcome.passed) process.exitCode = 1
    return publishResult(outcome.summary, blocks ?? summaryBlocks(outcome.summary), format)
  }
  await publishJudgement(outcome.judgement, format, blocks)
  if (outcome.refusal !== undefined) throw outcome.refusal
}
