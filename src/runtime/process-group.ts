import { type ChildProcess, type SpawnOptions, spawn, spawnSync } from 'node:child_process'
import { join } from 'node:path'

/** So many characters of a process's latest output are kept. */
const KEPT_OUTPUT = 8000

/** After a process has exited, its pipes get this many milliseconds to close. */
const PIPE_GRACE_MS = 500

const live: Set<ProcessGroup> = new Set()

/** A child process with all that it starts. Its output is kept, and never reaches ours. */
export class ProcessGroup {
  readonly child: ChildProcess
  /** Settles once the process has ended and its output is read: with what went wrong, if anything did. */
  readonly ended: Promise<string | undefined>
  output = ''

  /** `signal` kills the group. */
  constructor(
    command: string,
    args: string[],
    { signal, ...options }: SpawnOptions & { signal: AbortSignal },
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
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.output = (this.output + text).slice(-KEPT_OUTPUT)
      })
    }
    const kill = (): void => this.kill()
    signal.addEventListener('abort', kill)
    if (!process.listeners('exit').includes(killAll)) process.on('exit', killAll)
    live.add(this)
    child.on('exit', () => {
      // On Windows the id may be another process's by now, and nothing leads to what this one started.
      if (process.platform !== 'win32') this.kill()
      live.delete(this)
      setTimeout(() => child.stdio.forEach((stream) => void stream?.destroy()), PIPE_GRACE_MS).unref()
    })
    this.ended = new Promise<string | undefined>((resolve) => {
      child.on('error', (error) => resolve(`could not start (${error.message})`))
      child.on('close', (code, name) =>
        resolve(code === 0 ? undefined : name ? `was killed by ${name}` : `exited with code ${code}`),
      )
    }).finally(() => signal.removeEventListener('abort', kill))
  }

  kill(): void {
    const { pid } = this.child
    if (pid === undefined || !live.has(this)) return
    if (process.platform === 'win32') {
      // Windows has no signal for a group. The second call is for a system without taskkill.
      const taskkill = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32', 'taskkill.exe')
      spawnSync(taskkill, ['/pid', String(pid), '/T', '/F'], { stdio: 'ignore', windowsHide: true })
      this.child.kill()
      return
    }
    try {
      process.kill(-pid, 'SIGKILL')
    } catch {
      // Nothing of the group is left.
    }
  }
}

function killAll(): void {
  for (const group of live) group.kill()
}
