import { existsSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { isDocument } from '../ftdc/documents.js'
import { decodeText } from '../runtime/encodings.js'
import { InputError, unreadable } from '../runtime/input-error.js'
import { FILE_KEYS, parseSettings, requireKnownKeys, type Settings } from './settings.js'

const DEFAULT_FILE = 'perfrec.config.json'

/** The `wanted` settings of the config file, but for those that the `given` ones replace. By default it may be absent. */
export function readConfig(
  cwd: string,
  file: string | undefined,
  given: Settings,
  wanted: string[] = FILE_KEYS,
): Settings {
  const name = file ?? DEFAULT_FILE
  if (file === undefined && !existsSync(resolve(cwd, name))) return {}
  let config: unknown
  try {
    config = JSON.parse(decodeText(readFileSync(resolve(cwd, name)), name))
  } catch (error) {
    if (error instanceof SyntaxError) throw new InputError(`${name}: is not valid JSON (${error.message})`)
    throw error instanceof InputError ? error : unreadable(name, error)
  }
  if (!isDocument(config)) throw new InputError(`${name}: must hold one JSON object`)
  requireKnownKeys(name, config, FILE_KEYS)
  return parseSettings(
    name,
    config,
    wanted.filter((key) => key === 'threshold' || key === 'request' || !(key in given)),
  )
}
