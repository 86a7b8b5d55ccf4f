// The settings that flags, the config file and `run()` all give, checked in one way.
import { parseLimit } from '../analysis/limits/limit.js'
import { replacing } from '../analysis/limits/limits.js'
import type { GateOptions } from '../analysis/verdicts/gate.js'
import { isDocument } from '../ftdc/documents.js'
import { messageOf } from '../runtime/errors.js'
import { InputError } from '../runtime/input-error.js'
import { parseRequest, withConfigured } from './requests.js'
import {
  parseCommand,
  parseCount,
  parseDuration,
  parseFailOn,
  parseLimits,
  parseNodeOption,
  parseRate,
  parseServer,
  parseShard,
  parseThreshold,
  repeated,
} from './values.js'

/** The parser of a setting that is true or false. */
const SWITCH = 'switch'

const text = (value: string): string => value

/** The parser of an object that has limits for each pattern of names. */
const LIMITS_BY_NAME = 'limits by name'

const LIMITS = { limit: parseLimits, limits: LIMITS_BY_NAME, reportOnly: repeated } as const

const GATE = { threshold: parseThreshold, metric: repeated, failOn: parseFailOn, ...LIMITS } as const

const IN_FILE = {
  files: repeated,
  out: text,
  against: text,
  setup: text,
  budget: parseDuration,
  processes: parseCount,
  warmup: parseDuration,
  timeout: parseDuration,
  filter: repeated,
  pin: SWITCH,
  build: text,
  copy: repeated,
  sameScripts: SWITCH,
  measureAll: SWITCH,
  isolate: SWITCH,
  cold: SWITCH,
  whole: SWITCH,
  jobs: parseCount,
  nodeOption: parseNodeOption,
  args: repeated,
  command: parseCommand,
  reported: SWITCH,
  prepare: text,
  rank: SWITCH,
  profile: SWITCH,
  server: parseServer,
  request: parseRequest,
  rate: parseRate,
  clients: parseCount,
  ...GATE,
} as const

/** With those that belong to one run, and so are not in the config file. */
const ALL = { ...IN_FILE, append: SWITCH, overwrite: SWITCH, shard: parseShard } as const

const NO_TRAFFIC = { rate: undefined, clients: undefined }

type Key = keyof typeof ALL

/** Settings as they were given, with their values read. Times are milliseconds. */
export type Settings = {
  [Name in Key]?: (typeof ALL)[Name] extends (...args: never[]) => infer Value
    ? Value
    : Name extends 'limits'
      ? Record<string, string[]>
      : boolean
}

export type GateSettings = Pick<Settings, keyof typeof GATE>

export const GATE_KEYS: string[] = Object.keys(GATE)
export const LIMIT_KEYS: string[] = Object.keys(LIMITS)
export const FILE_KEYS: string[] = Object.keys(IN_FILE)

export function gateOptions(settings: GateSettings): GateOptions {
  const { threshold, metric, failOn, reportOnly, limit, limits } = settings
  return { ...threshold, metric, failOn, reportOnly, limit, limits }
}

/** Reads the options of `run()`. */
export function parseOptions(options: Record<string, unknown>): Settings {
  requireKnownKeys('run()', options, Object.keys(ALL))
  return parseSettings('run()', options, Object.keys(ALL))
}

/** Throws where `values` has a key beside these and `thresholds`. */
export function requireKnownKeys(source: string, values: Record<string, unknown>, keys: string[]): void {
  const known = [...keys, 'thresholds']
  const unknown = Object.keys(values).find((key) => !known.includes(key))
  if (unknown !== undefined)
    throw new InputError(`${source}: "${unknown}" is no setting; there are ${known.join(', ')}`)
}

/** Reads the `wanted` keys of `values`, each with the parser of its flag. `source` leads the errors. */
export function parseSettings(source: string, values: Record<string, unknown>, wanted: string[]): Settings {
  const { threshold = [], thresholds = {} } = values
  if (!isDocument(thresholds))
    throw new InputError(`${source}: "thresholds" must be an object of names and percentages`)
  const named = Object.entries(thresholds).map(
    ([name, percent]) => `${name}=${textsOf(source, 'thresholds', percent)}`,
  )
  const all: Record<string, unknown> = {
    ...values,
    threshold: [...textsOf(source, 'threshold', threshold), ...named],
  }
  const present = wanted.filter((key) => all[key] !== undefined) as Key[]
  return Object.fromEntries(present.map((key) => [key, parseSetting(source, key, all[key])]))
}

/**
 * Lays the `given` settings over the config file's. Thresholds add up, and so do limits on different metrics or for
 * different names. Files, commands or a server replace all three, and a rate or clients both. A key that is there
 * overrides, also without a value, as for an empty list.
 */
export function overlaid(given: Settings, configured: Settings): Settings {
  const [under, over] = [configured.threshold, given.threshold]
  return {
    ...configured,
    ...((given.files ?? given.command) &&
      !given.server && { server: undefined, request: undefined, ...NO_TRAFFIC }),
    ...((given.files ?? given.command ?? given.server) && { files: undefined, command: undefined }),
    ...((given.rate ?? given.clients) && NO_TRAFFIC),
    ...given,
    ...(given.request && { request: withConfigured(given.request, configured.request ?? []) }),
    ...(given.limit && { limit: overlaidLimits(given.limit, configured.limit ?? []) }),
    ...(given.limits && { limits: { ...configured.limits, ...given.limits } }),
    threshold: { ...under, ...over, thresholds: { ...under?.thresholds, ...over?.thresholds } },
  }
}

function overlaidLimits(given: string[], configured: string[]): string[] {
  return replacing(configured.map(parseLimit), given.map(parseLimit)).map((limit) => limit.text)
}

function parseLimitsByName(source: string, value: unknown): unknown {
  if (!isDocument(value))
    throw new InputError(
      `${source}: "limits" must be an object such as { "GET *": ["p99<50ms"] }; for every benchmark, give "limit"`,
    )
  return Object.fromEntries(
    Object.entries(value).map(([name, own]) => [
      name,
      parseSetting(`${source}, for "${name}" in "limits"`, 'limit', own) ?? [],
    ]),
  )
}

function parseSetting(source: string, key: Key, value: unknown): unknown {
  if (key === 'limits') return parseLimitsByName(source, value)
  const parse = ALL[key] as typeof SWITCH | ((item: unknown, earlier: unknown) => unknown)
  if (parse === SWITCH) {
    if (typeof value !== 'boolean') throw new InputError(`${source}: "${key}" must be true or false`)
    return value
  }
  const items: unknown[] = key === 'request' ? [value].flat() : textsOf(source, key, value)
  return items.reduce((earlier: unknown, each) => {
    try {
      return parse(each, earlier)
    } catch (error) {
      // The headers of a request may be secret.
      const shown = isDocument(each) ? `the one for ${JSON.stringify(each.path ?? null)}` : `"${each}"`
      throw new InputError(`${source}: "${key}" cannot be ${shown}. ${messageOf(error)}`)
    }
  }, undefined)
}

/** A value, or each of a list, as it would be typed after a flag. */
function textsOf(source: string, key: string, value: unknown): string[] {
  return [value].flat().map((item) => {
    if (typeof item === 'string' || (typeof item === 'number' && key !== 'files')) return String(item)
    throw new InputError(`${source}: "${key}" cannot be ${JSON.stringify(item)}`)
  })
}
