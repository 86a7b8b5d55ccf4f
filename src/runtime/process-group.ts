import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { onExit } from './exit.js'
import type { Exit } from './exits.js'
import type { Transcript } from './transcript.js'

/** So many characters of a process's latest output are kept. */
const KEPT_OUTPUT = 8000

/** After a process has exited, its pipes get this many milliseconds to close. */
const PIPE_GRACE_MS = 500

/** A child process with all that it starts. Its output is kept, and never reaches ours. */
export class ProcessGroup {
  /** How many groups of this process have ended. */
  static exits = 0
  readonly child: ChildProcess
  /** Settles once the process has ended and its output is read: with its exit, unless that was a good one. */
  readonly ended: Promise<Exit | undefined>
  output = ''
  private hasExited = false

  /** `signal` kills the group. A `transcript` gets all of its output. */
  constructor(
    command: string,
    args: string[],
    { signal, transcript, ...options }: SpawnOptions & { signal: AbortSignal; transcript?: Transcript },
  ) {
    signal.throwIfAborted()
    // In a group of its own, so that Ctrl-C reaches the runner alone, which then ends things in order.
    const child = spawn(command, args, {
      stdio: ['ignore', 'pipe', 'pipe'],
      windowsHide: true,
      ...options,
      detached: process.platform !== 'win32',
    })
    this.child = child
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream]?.setEncoding('utf8').on('data', (text: string) => {
        this.output = (this.output + text).slice(-KEPT_OUTPUT)
        transcript?.add(stream, text)
      })
    }
    const kill = (): void => this.kill()
    signal.addEventListener('abort', kill)
    const forgetExit = onExit(kill)
    child.on('exit', () => {
      // On Windows the id may be another process's by now, and nothing leads to what this one started.
      if (process.platform !== 'win32') this.kill()
      this.hasExited = true
      ProcessGroup.exits++
      setTimeout(() => child.stdio.forEach((stream) => void stream?.destroy()), PIPE_GRACE_MS).unref()
    })
    this.ended = new Promise<Exit | undefined>((resolve) => {
      child.on('error', (error) => resolve({ kind: 'not-started', message: error.message }))
      child.on('close', (code, name) =>
        resolve(
          code === 0
            ? undefined
            : name
              ? { kind: 'signal', signal: name }
              : { kind: 'code', code: Number(code) },
        ),
      )
    }).finally(() => {
      signal.removeEventListener('abort', kill)
      forgetExit()
    })
  }

  /** Has the group killed where this process dies without a chance to do that, as by SIGKILL. It takes a shell that waits. */
  guard(): void {
    if (process.platform === 'win32' || this.child.pid === undefined) return
    const script = 'read -r _; kill -s KILL -- "-$0"'
    const guard = spawn('/bin/sh', ['-c', script, String(this.child.pid)], {
      stdio: ['pipe', 'ignore', 'ignore'],
      detached: true,
    })
    guard.on('error', () => {})
    this.child.on('exit', () => guard.kill('SIGKILL'))
  }

  /** Asks all of the group to end, and kills it where that takes more than so many milliseconds. */
  async stop(graceMs: number): Promise<void> {
    const timer = setTimeout(() => this.kill(), graceMs)
    this.kill('SIGTERM')
    await this.ended
    clearTimeout(timer)
  }

  kill(signal: NodeJS.Signals = 'SIGKILL'): void {
    const { pid } = this.child
    if (pid === undefined || this.hasExited) return
    if (process.platform === 'win32') {
      // Windows has no signal for a group. The second call is for a system without taskkill.
      const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe')
      spawnSync(taskkill, ['/pid', String(pid), '/T', '/F'], { stdio: 'ignore', windowsHide: true })
      this.child.kill()
      return
    }
    try {
      process.kill(-pid, signal)
    } catch {
      // Nothing of the group is left.
    }
  }
}
