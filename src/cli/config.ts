import { readConfig, readLimits } from '../config/file.js'
import { GATE_KEYS, overlaid, type Settings } from '../config/settings.js'
import type { Command } from './commander.js'

/** The flags that were typed, without the defaults that commander gives. */
export function typedFlags(command: Command): Settings {
  const typed = Object.entries(command.opts()).filter(([key]) => command.getOptionValueSource(key) === 'cli')
  return Object.fromEntries(typed)
}

/** A command's flags, over what the config file says of the gate. */
export function withConfiguredGate<Flags>(command: Command): Flags {
  const given = typedFlags(command)
  const configured = readConfig('.', command.getOptionValue('config'), given, GATE_KEYS)
  return { ...command.opts(), ...overlaid(given, configured) } as Flags
}

/** A command's flags, over what the config file says of limits. */
export function withConfiguredLimits<Flags>(command: Command): Flags {
  const given = typedFlags(command)
  return {
    ...command.opts(),
    ...overlaid(given, readLimits('.', command.getOptionValue('config'), given)),
  } as Flags
}
