import { compareRuns } from '../../recordings/compare.js'
import { type Format, type GateFlags, gateOptions } from '../options.js'
import { publishJudgement, warn } from '../output.js'

export interface CompareFlags extends GateFlags {
  format: Format
  ignoreNames?: boolean
  strict?: boolean
}

export async function compare(base: string, head: string, flags: CompareFlags): Promise<void> {
  const { format, ignoreNames, strict } = flags
  const options = { ...gateOptions(flags), ignoreNames, strict, onWarning: warn }
  await publishJudgement(await compareRuns(base, head, options), format)
}
