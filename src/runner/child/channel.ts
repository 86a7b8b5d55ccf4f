import { readSync, writeSync } from 'node:fs'
import { CHANNEL, type Instruction, type Report } from '../protocol.js'

// Blocking, so that `runSync` can take turns, and so that a process that waits runs nothing at all.
const incoming: Buffer = Buffer.alloc(256)

export function send(report: Report): void {
  const bytes = Buffer.from(`${JSON.stringify(report)}\n`)
  for (let done = 0; done < bytes.length; ) done += transfer(() => writeSync(CHANNEL, bytes, done))
}

export function receive<Line = Instruction>(): Line {
  let text = ''
  while (!text.endsWith('\n'))
    text += incoming.toString(
      'latin1',
      0,
      transfer(() => readSync(CHANNEL, incoming)),
    )
  return JSON.parse(text) as Line
}

/** The bytes moved. Where the runner is gone, nobody wants this process any more. */
function transfer(move: () => number): number {
  try {
    return move() || quit()
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    return code === 'EAGAIN' || code === 'EINTR' ? 0 : quit()
  }
}

/** In a worker, `process.exit` would end only the thread. */
function quit(): never {
  process.kill(process.pid, 'SIGKILL')
  return process.exit(1)
}
