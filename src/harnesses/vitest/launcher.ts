import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { basename, join } from 'node:path'
import { messageOf } from '../../runtime/errors.js'
import { onExit } from '../../runtime/exit.js'
import { packagePath } from '../../runtime/package-path.js'
import { ProcessGroup } from '../../runtime/process-group.js'
import { type Launcher, type LauncherOptions, LaunchFailure, type Start } from '../harness.js'
import { configuredSetups, setupsFor } from './setups.js'
import { untestedVitest } from './versions.js'
import { ask, type FileTarget, type Questions, SETTINGS, type Setup } from './wire.js'

/** The longest path of a socket that all systems take. */
const LONGEST_SOCKET = 100

/** A global teardown gets this many milliseconds. */
const CLOSING_MS = 10_000

export default function openLauncher(place: LauncherOptions): Launcher {
  const servers = new Map<string, Server>()
  const serverFor = (setup: Setup, file?: string): Server => {
    const key = JSON.stringify(setup)
    const server = servers.get(key) ?? new Server(setup, file, place)
    servers.set(key, server)
    return server
  }
  return {
    async find(): Promise<string[]> {
      const files: string[] = []
      for (const setup of configuredSetups(place.cwd)) files.push(...(await serverFor(setup).ask('files')))
      return files
    },
    async starts(file: string, named: boolean): Promise<Start[]> {
      const setups = setupsFor(file, place.cwd)
      for (const setup of setups) {
        const starts = await serverFor(setup, file).starts(file, false)
        if (starts.length > 0) return starts
      }
      return named ? serverFor(setups[0], file).starts(file, true) : []
    },
    async close(): Promise<void> {
      await Promise.all([...servers.values()].map((server) => server.close()))
    },
  }
}

class Server {
  private readonly setup: Setup
  private readonly place: LauncherOptions
  private readonly socket: string
  private readonly group: ProcessGroup
  private readonly listening: Promise<unknown>

  /** Vitest is looked for from `file`, and then from the setup's folder. */
  constructor(setup: Setup, file: string | undefined, place: LauncherOptions) {
    this.setup = setup
    this.place = place
    this.socket = socketIn(place.scratch)
    const settings = JSON.stringify({ ...setup, file, socket: this.socket })
    this.group = new ProcessGroup(process.execPath, [packagePath('dist/src/harnesses/vitest/server.js')], {
      cwd: setup.cwd,
      env: { ...place.env, PWD: setup.cwd, [SETTINGS]: settings },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      signal: place.signal,
    })
    const channel = this.group.child.stdio[3]?.on('error', () => {})
    this.listening = Promise.race([
      new Promise((resolve) => channel?.once('data', resolve)),
      this.group.ended,
    ])
  }

  async starts(file: string, force: boolean): Promise<Start[]> {
    return (await this.ask('starts', file, force)).map(({ project, nodeOptions, env, reads, version }) => {
      const target: FileTarget = { socket: this.socket, file, project }
      return {
        variant: project,
        main: packagePath('dist/src/harnesses/vitest/main.js'),
        cwd: this.setup.cwd,
        nodeOptions,
        reads,
        findings: untestedVitest(version),
        isLibrary: /\bimport\.meta\.vitest\b/.test(readFileSync(file, 'utf8')),
        env: { ...env, [SETTINGS]: JSON.stringify(target) },
      }
    })
  }

  async ask<Name extends keyof Questions>(
    name: Name,
    ...args: Parameters<Questions[Name]>
  ): Promise<Awaited<ReturnType<Questions[Name]>>> {
    const { timeoutMs, signal } = this.place
    const start = performance.now()
    const timer = setTimeout(() => this.group.kill(), Math.min(timeoutMs, 2 ** 31 - 1))
    try {
      await this.listening
      return await ask(this.socket, name, ...args)
    } catch (error) {
      signal.throwIfAborted()
      const late = performance.now() - start >= timeoutMs
      const cause = late
        ? `no answer within ${timeoutMs / 1000} s (--timeout sets the limit)`
        : messageOf(error)
      throw new LaunchFailure('Vitest', cause.split('\n')[0], `${this.group.output}${cause}`)
    } finally {
      clearTimeout(timer)
    }
  }

  async close(): Promise<void> {
    const timer = setTimeout(() => this.group.kill(), CLOSING_MS)
    this.group.child.stdio[3]?.destroy()
    await this.group.ended
    clearTimeout(timer)
  }
}

/** In a folder that only this user can enter. */
function socketIn(scratch: string): string {
  const folder = mkdtempSync(join(scratch, 'v'))
  if (process.platform === 'win32') return `\\\\.\\pipe\\${basename(scratch)}-${basename(folder)}`
  if (Buffer.byteLength(folder) < LONGEST_SOCKET) return join(folder, 's')
  const short = mkdtempSync('/tmp/perfrec-')
  onExit(() => rmSync(short, { recursive: true, force: true }))
  return join(short, 's')
}
