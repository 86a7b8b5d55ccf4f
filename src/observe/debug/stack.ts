/** The lines of the stack that led to the current call of `callee`. */
export function stackAbove(callee: (...parameters: never[]) => unknown): string {
  const holder = { stack: '' }
  Error.captureStackTrace(holder, callee)
  return String(holder.stack).replace(/^.*\n?/, '')
}
