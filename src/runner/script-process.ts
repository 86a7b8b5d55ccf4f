import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import type { Duplex } from 'node:stream'
import type { Failure } from '../analysis/findings/run.js'
import type { Exit } from '../runtime/exits.js'
import { ProcessGroup } from '../runtime/process-group.js'
import { processStatus } from '../runtime/process-status.js'
import { Transcript } from '../runtime/transcript.js'
import type { Context } from './context.js'
import { type Launch, type LaunchOptions, launchCommand } from './launch.js'
import { type Assignment, CHANNEL, type Instruction, type Report } from './protocol.js'
import { errorIn, ScriptFailure, scriptExit } from './script-failure.js'
import type { Side } from './side.js'
import { countFigures } from './subjects/reported/figures.js'

type Limits = Pick<Context, 'timeoutMs' | 'signal'>

/** After its task is measured, a script gets this many milliseconds to clean up and end. */
const CLEAN_UP_MS = 1000

/** One fresh process that runs a user's script. */
export class ScriptProcess {
  readonly side: Side
  /** All that it printed, where it may time itself. */
  readonly transcript: Transcript = new Transcript()
  private readonly group: ProcessGroup
  private readonly channel: Duplex
  private readonly limits: Limits
  private readonly out: string
  private readonly reports: Report[] = []
  private ending: { exit: Exit | undefined } | undefined
  private wake: () => void = () => {}

  constructor(script: Launch, options: LaunchOptions, limits: Limits) {
    this.side = script.side
    this.limits = limits
    this.out = options.out
    const { args, env, cwd, assignment } = launchCommand(script, options)
    this.group = new ProcessGroup(process.execPath, args, {
      cwd,
      env,
      // Not 'overlapped': on Windows a plain pipe is the one that the child can read and write while it blocks.
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
      signal: limits.signal,
      transcript: ['list', 'reported'].includes(options.purpose.mode) ? this.transcript : undefined,
    })
    this.channel = this.group.child.stdio[CHANNEL] as Duplex
    // A broken channel shows as the end of the process.
    createInterface({ input: this.channel })
      .on('error', () => {})
      .on('line', (line) => this.accept(line))
    this.channel.on('error', () => {})
    void this.group.ended.then((exit) => {
      this.ending = { exit }
      this.wake()
    })
    this.tell(assignment)
  }

  get pid(): number {
    return this.group.child.pid as number
  }

  get output(): string {
    return this.group.output
  }

  /** An error that the script printed with its stack, as `main().catch(console.error)` does. */
  get printedError(): ScriptFailure | undefined {
    if (!/^\w*Error\b.*^\s+at /ms.test(this.output)) return undefined
    return this.failure({ kind: 'printed-error', error: errorIn(this.output, this.side) })
  }

  /** The next report, or nothing once the script has ended well. It throws a `ScriptFailure` otherwise. */
  async next(): Promise<Report | undefined> {
    const { timeoutMs, signal } = this.limits
    // A script that records for itself shows that it is alive by writing, and one that times itself by a new figure.
    for (let written = 0; this.reports.length === 0 && this.ending === undefined; ) {
      if (await this.woken(timeoutMs)) continue
      const before = written
      written = bytesIn(this.out) + countFigures(this.transcript)
      if (written !== before) continue
      const idle = this.output === '' && this.cpuMs < timeoutMs / 4
      await this.close(0)
      throw this.failure({ kind: 'hung', timeoutMs, idle, error: errorIn(this.output, this.side) })
    }
    signal.throwIfAborted()
    const report = this.reports.shift()
    if (report?.type === 'threw') {
      await this.close(CLEAN_UP_MS)
      throw new ScriptFailure(
        this.side,
        { kind: 'threw', message: report.message },
        this.output + report.stack,
      )
    }
    const exit = report === undefined ? this.ending?.exit : undefined
    if (exit !== undefined) throw this.failure(scriptExit(exit, this.output, this.side))
    return report
  }

  /** Waits for the first report or the script's end, and leaves both to `next`. */
  async started(): Promise<void> {
    if (this.reports.length === 0 && this.ending === undefined) await this.woken(this.limits.timeoutMs)
  }

  /** Lets the script run to its end. It throws a `ScriptFailure` unless that ends well. */
  async end(): Promise<void> {
    while ((await this.next()) !== undefined);
  }

  async expect<Type extends Report['type']>(type: Type): Promise<Extract<Report, { type: Type }>> {
    const report = await this.next()
    if (report?.type !== type)
      throw this.failure({ kind: 'left-early', error: errorIn(this.output, this.side) })
    return report as Extract<Report, { type: Type }>
  }

  /** Sends a line of ASCII, which the child can decode in pieces. */
  tell(command: Instruction | Assignment): void {
    const escaped = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
    this.channel.write(`${JSON.stringify(command).replace(/[^ -~]/g, escaped)}\n`)
  }

  ask<Type extends Report['type']>(
    command: Instruction,
    answer: Type,
  ): Promise<Extract<Report, { type: Type }>> {
    this.tell(command)
    return this.expect(answer)
  }

  /** Waits for the script to end, and kills it where that takes longer than this. */
  async close(graceMs: number = CLEAN_UP_MS): Promise<void> {
    const timer = setTimeout(() => this.group.kill(), graceMs)
    await this.group.ended
    clearTimeout(timer)
  }

  /** Where the system does not tell, it is taken to be busy. */
  private get cpuMs(): number {
    try {
      return processStatus(this.pid).cpuMs
    } catch {
      return Infinity
    }
  }

  private accept(line: string): void {
    try {
      this.reports.push(JSON.parse(line) as Report)
      this.wake()
    } catch {
      // The process was killed in the middle of a line.
    }
  }

  private woken(withinMs: number): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(withinMs, 2 ** 31 - 1), false)
      this.wake = () => {
        clearTimeout(timer)
        resolve(true)
      }
    })
  }

  private failure(failure: Failure): ScriptFailure {
    return new ScriptFailure(this.side, failure, this.output)
  }
}

function bytesIn(folder: string): number {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' })
  return names.reduce(
    (sum, name) => sum + (statSync(join(folder, name), { throwIfNoEntry: false })?.size ?? 0),
    0,
  )
}
