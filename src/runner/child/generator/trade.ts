// Has the servers and the generator trade cores during a visit. The system leaves a database's processes on the core
// that they last ran on, so one side's could otherwise crowd the servers' core for long, and the other's not.
import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process'
import type { Seats } from '../../subjects/server/protocol.js'

/** Starting each `taskset` from this large process would take longer than a window. */
let shell: ChildProcessWithoutNullStreams | undefined

/** Puts the servers' threads on one of the cores, and the generator on the other. Where that fails, they stay. */
export function takeSeats({ threads, cores }: Seats, traded: boolean): Promise<void> {
  const [theirs, ours] = traded ? cores.toReversed() : cores
  const moves = [...threads.map((thread) => [theirs, thread]), [ours, process.pid]]
  const line = moves.map(([core, thread]) => `taskset -p -c ${core} ${thread}`).join(';')
  shell ??= spawn('/bin/sh').on('error', () => {})
  const { stdin, stdout } = shell
  if (!stdout.readable) return Promise.resolve()
  return new Promise((resolve) => {
    const done = (): void => {
      stdout.off('data', done).off('close', done)
      resolve()
    }
    stdout.on('data', done).on('close', done)
    stdin.write(`{ ${line}; } >/dev/null 2>&1; echo\n`, () => {})
  })
}
