import { codeOf, messageOf } from './errors.js'

/** Input that cannot be read. The message names the input and the cause, on one line. */
export class InputError extends Error {
  override readonly name: string = 'InputError'
}

const CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'a part of the path is not a folder',
  EACCES: 'permission denied',
  EISDIR: 'is a folder, not a file',
  ELOOP: 'too many symbolic links',
}

/** Rewords a failed read of `label` for the person who named it. */
export function unreadable(label: string, error: unknown): InputError {
  return new InputError(`${label}: ${CAUSES[codeOf(error) ?? ''] ?? messageOf(error)}`, { cause: error })
}
