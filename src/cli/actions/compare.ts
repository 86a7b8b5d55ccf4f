import { type GateSettings, gateOptions } from '../../config/settings.js'
import { compareRuns } from '../../recordings/compare.js'
import type { Format } from '../options.js'
import { publishJudgement, warn } from '../output.js'

export interface CompareFlags extends GateSettings {
  format: Format
  ignoreNames?: boolean
  strict?: boolean
}

export async function compare(base: string, head: string, flags: CompareFlags): Promise<void> {
  const { format, ignoreNames, strict } = flags
  const options = { ...gateOptions(flags), ignoreNames, strict, onWarning: warn }
  const { refusal, ...judgement } = await compareRuns(base, head, options)
  await publishJudgement(judgement, format)
  if (refusal !== undefined) throw refusal
}
