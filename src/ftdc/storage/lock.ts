import { readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { codeOf } from '../../text/errors.js'
import { processStatus } from './process-status.js'

/** A lock whose holder cannot be looked up, being on another host, holds for this many milliseconds after its last touch. */
const UNTOUCHED_MS = 10_000

interface Holder {
  host: string
  pid: number
  /** Tells the process from a later one with the same id. */
  started: string | undefined
}

let self: Holder | undefined

/** Keeps a second writer off a file. A lock that a killed process left behind is taken over. */
export class Lock {
  private readonly path: string
  private held = false

  constructor(file: string) {
    this.path = `${file}.lock`
    self ??= { host: hostname(), pid: process.pid, started: startOf(process.pid) }
    for (let tries = 0; !this.held; tries++) {
      try {
        writeFileSync(this.path, JSON.stringify(self), { flag: 'wx' })
        this.held = true
      } catch (error) {
        // Where the folder takes no new file, it is for the file itself to work or to fail.
        if (codeOf(error) !== 'EEXIST') return
        if (tries === 3 || !this.clearStale())
          throw new Error(
            'another writer has it open; close that one, or give each process a file of its own',
          )
      }
    }
  }

  touch(): void {
    if (this.held) utimesSync(this.path, new Date(), new Date())
  }

  release(): void {
    if (this.held) rmSync(this.path, { force: true })
    this.held = false
  }

  private clearStale(): boolean {
    try {
      const { mtimeMs } = statSync(this.path)
      const text = readFileSync(this.path, 'utf8')
      if (isAlive(text) ?? Date.now() - mtimeMs < UNTOUCHED_MS) return false
      // Moved aside first: of two writers that find the same stale lock, the slower would delete the other's new one.
      const aside = `${this.path}.${Math.random()}`
      renameSync(this.path, aside)
      const same = readFileSync(aside, 'utf8') === text
      if (same) rmSync(aside)
      else renameSync(aside, this.path)
      return same
    } catch (error) {
      return codeOf(error) === 'ENOENT'
    }
  }
}

function isAlive(text: string): boolean | undefined {
  try {
    const { host, pid, started } = JSON.parse(text) as Holder
    if (host !== self?.host || !(pid > 0)) return undefined
    return started === undefined ? process.kill(pid, 0) : startOf(pid) === started
  } catch (error) {
    return error instanceof SyntaxError ? undefined : codeOf(error) === 'EPERM'
  }
}

/** When a live process started, on Linux. */
function startOf(pid: number): string | undefined {
  try {
    const { state, started } = processStatus(pid)
    return state === 'Z' ? undefined : started
  } catch {
    return undefined
  }
}
