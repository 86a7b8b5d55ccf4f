import { readSync, writeSync } from 'node:fs'
import { CHANNEL, type Command, type Report } from '../protocol.js'

// Blocking, so that `runSync` can take turns, and so that a process that waits runs nothing at all.
const incoming: Buffer = Buffer.alloc(256)

export function send(report: Report): void {
  const bytes = Buffer.from(`${JSON.stringify(report)}\n`)
  for (let done = 0; done < bytes.length; ) done += transfer(() => writeSync(CHANNEL, bytes, done))
}

export function receive(): Command {
  let text = ''
  while (!text.endsWith('\n'))
    text += incoming.toString(
      'latin1',
      0,
      transfer(() => readSync(CHANNEL, incoming)),
    )
  return JSON.parse(text) as Command
}

/** The bytes moved. Where the runner is gone, nobody wants this process any more. */
function transfer(move: () => number): number {
  try {
    return move() || process.exit(1)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EAGAIN') return 0
    return process.exit(1)
  }
}
