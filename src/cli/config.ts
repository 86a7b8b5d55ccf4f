import { existsSync, readFileSync } from 'node:fs'
import { isDocument } from '../ftdc/documents.js'
import { decodeText } from '../runtime/encodings.js'
import { messageOf } from '../runtime/errors.js'
import { InputError, unreadable } from '../runtime/input-error.js'
import type { Command, Option } from './commander.js'

const DEFAULT_FILE = 'perfrec.config.json'

// biome-ignore format: a table
const KEYS = [
  'files', 'out', 'against', 'setup', 'budget', 'processes', 'warmup', 'timeout', 'filter', 'pin',
  'build', 'copy', 'sameScripts', 'measureAll', 'nodeOption', 'args', 'command',
  'threshold', 'thresholds', 'metric', 'failOn', 'reportOnly',
]

/**
 * Lays the config file under a command's flags, and returns its `files` and `args`. Each value goes through its flag's
 * own parser, so both are checked alike.
 */
export function applyConfig(command: Command): { files: string[]; args: string[] } {
  const path = command.getOptionValue('config') ?? (existsSync(DEFAULT_FILE) ? DEFAULT_FILE : undefined)
  if (path === undefined) return { files: [], args: [] }
  const { files = [], args = [], threshold, thresholds = {}, ...rest } = readConfig(path)
  if (!isDocument(thresholds))
    throw new InputError(`${path}: "thresholds" must be an object of names and percentages`)
  const named = Object.entries(thresholds).map(
    ([name, percent]) => `${name}=${textsOf(path, 'thresholds', percent)}`,
  )
  const settings = { ...rest, threshold: [...textsOf(path, 'threshold', threshold ?? []), ...named] }
  for (const [key, value] of Object.entries(settings)) {
    const option = command.options.find((candidate) => candidate.attributeName() === key)
    const given = command.getOptionValueSource(key) === 'cli' ? command.getOptionValue(key) : undefined
    if (option === undefined || (given !== undefined && key !== 'threshold')) continue
    const parsed = parseSetting(path, option, value)
    command.setOptionValueWithSource(
      key,
      key === 'threshold' ? mergeThresholds(parsed, given) : parsed,
      'config',
    )
  }
  return { files: textsOf(path, 'files', files), args: textsOf(path, 'args', args) }
}

function parseSetting(path: string, option: Option, value: unknown): unknown {
  const key = option.attributeName()
  if (!option.required) {
    if (typeof value !== 'boolean') throw new InputError(`${path}: "${key}" must be true or false`)
    return value
  }
  return textsOf(path, key, value).reduce((earlier: unknown, text) => {
    try {
      return option.parseArg ? option.parseArg(text, earlier) : text
    } catch (error) {
      throw new InputError(`${path}: "${key}" cannot be "${text}". ${messageOf(error)}`)
    }
  }, undefined)
}

/** A value, or each of a list, as it would be typed after a flag. */
function textsOf(path: string, key: string, value: unknown): string[] {
  return [value].flat().map((item) => {
    if (typeof item === 'string' || (typeof item === 'number' && key !== 'files')) return String(item)
    throw new InputError(`${path}: "${key}" cannot be ${JSON.stringify(item)}`)
  })
}

function mergeThresholds(...layers: unknown[]): object {
  const present = layers.filter(isDocument)
  return Object.assign({}, ...present, {
    thresholds: Object.assign({}, ...present.map(({ thresholds }) => thresholds)),
  })
}

function readConfig(path: string): Record<string, unknown> {
  let config: unknown
  try {
    config = JSON.parse(decodeText(readFileSync(path), path))
  } catch (error) {
    if (error instanceof SyntaxError) throw new InputError(`${path}: is not valid JSON (${error.message})`)
    throw error instanceof InputError ? error : unreadable(path, error)
  }
  if (!isDocument(config)) throw new InputError(`${path}: must hold one JSON object`)
  const unknown = Object.keys(config).find((key) => !KEYS.includes(key))
  if (unknown !== undefined)
    throw new InputError(`${path}: "${unknown}" is no setting; there are ${KEYS.join(', ')}`)
  return config
}
