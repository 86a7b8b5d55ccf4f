import { createRequire } from 'node:module'

// commander is CommonJS. Importing it would have Node scan its source first, which adds a fifth to the start-up.
export const { Command, CommanderError, InvalidArgumentError, Option } = createRequire(import.meta.url)(
  'commander',
) as typeof import('commander')
export type Command = import('commander').Command
export type Option = import('commander').Option
