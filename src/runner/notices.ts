import type { Context } from './context.js'

/** Gives a notice, unless the run has given one with this `key`. */
export function noticeOnce(context: Context, message: string, key: string = message): void {
  const said = context.shared(keysSaid)
  if (!said.has(key)) context.onNotice(message)
  said.add(key)
}

function keysSaid(): Set<string> {
  return new Set()
}
