// Follows the text between the figures of an output, to tell which heading each stands under.
import { cleanLabel } from './labels.js'

export class Headings {
  private paragraph: string[] = []
  private hasEnded = false
  private current = { heading: '', section: 0 }

  /** Whether a heading has come since the last figure. */
  get isFresh(): boolean {
    return this.paragraph.length > 0
  }

  add(line: string): void {
    if (line.trim() === '') this.hasEnded = true
    // A verdict on the figures above differs from run to run.
    else if (/[\p{L}\d]/u.test(line) && !/\b(fastest|slowest|faster|slower|winner)\b/i.test(line)) {
      if (this.hasEnded) this.paragraph = []
      this.hasEnded = false
      this.paragraph.push(line)
    }
  }

  /** The heading of the next figure: in the last paragraph, the first line that is marked as one, or else its last. */
  take(): { heading: string; section: number } {
    const line = this.paragraph.find((each) => /^\s*[#=*•-]/.test(each)) ?? this.paragraph.at(-1)
    const heading = line === undefined ? this.current.heading : cleanLabel(line)
    if (heading !== this.current.heading) this.current = { heading, section: this.current.section + 1 }
    this.paragraph = []
    return this.current
  }
}
