import type { Progress } from '../runner/options.js'
import { printable } from '../text/printable.js'

/** In a log, a line of progress at most this often, in milliseconds. */
const LOG_PERIOD = 5000

/** Tells of a run on stderr: on one line that is rewritten in a terminal, and sparingly in a log. */
export class ProgressPrinter {
  private readonly live: boolean = process.stderr.isTTY === true && process.env.TERM !== 'dumb'
  private printed: number = -Infinity

  print(progress: Progress): void {
    if (progress.kind === 'round') this.update(progress)
    else this.notice(`${progress.kind === 'warning' ? 'warning: ' : ''}${progress.message}`, progress.output)
  }

  /** Prints a message, and under it what a process printed. */
  private notice(message: string, output = ''): void {
    // The bar keeps a line of output from being taken for a command by a CI runner.
    const lines = output
      .trimEnd()
      .split(/\r?\n/)
      .map((line) => `  | ${printable(line.replace(/\p{Cc}\[[\d;]*m/gu, '').replaceAll('\t', '  '))}\n`)
    this.write(`perfrec: ${printable(message)}\n${output.trim() === '' ? '' : lines.join('')}`)
  }

  private update({
    done,
    total,
    name,
    round,
    outcome,
    sameCode,
    leftMs,
  }: Extract<Progress, { kind: 'round' }>): void {
    const lead = `[${done}/${total}]`
    const left = done === total || leftMs === undefined ? '' : `, about ${Math.ceil(leftMs / 1000)} s left`
    if (outcome !== undefined) {
      this.write(
        `${lead} ${printable(name)}: ${outcome}${sameCode ? ', same code' : ''} after ${round} ${round === 1 ? 'round' : 'rounds'}${left}\n`,
      )
    } else if (this.live) {
      // Line wrapping is off meanwhile, so that a long name stays on the line that is cleared.
      this.write(`\x1b[?7l${lead} round ${round}${left}: ${printable(name)}\x1b[?7h`)
    } else if (performance.now() - this.printed > LOG_PERIOD) {
      this.printed = performance.now()
      this.write(`${lead} ${printable(name)}: round ${round}${left}\n`)
    }
  }

  private write(text: string): void {
    process.stderr.write(this.live ? `\r\x1b[K${text}` : text)
  }
}
