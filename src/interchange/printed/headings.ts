// Follows the text between the figures of an output, to tell which heading each stands under.
import { cleanLabel } from './labels.js'

export class Headings {
  /** The lines since the last figure or gap, each with the headings that it is indented under. */
  private paragraph: { line: string; path: string }[] = []
  private outline: { indent: number; text: string }[] = []
  private hasEnded = false
  private current = { heading: '', section: 0 }

  /** Whether a heading has come since the last figure. */
  get isFresh(): boolean {
    return this.paragraph.length > 0
  }

  add(line: string): void {
    const indent = line.search(/[^\s│├└─┬]/)
    if (line.trim() === '') this.hasEnded = true
    // A verdict on the figures above differs from run to run.
    if (!/[\p{L}\d]/u.test(line) || /\b(fastest|slowest|faster|slower|winner)\b/i.test(line)) return
    if (this.hasEnded) this.paragraph = []
    this.hasEnded = false
    this.outline = [
      ...this.outline.filter((outer) => outer.indent < indent),
      { indent, text: cleanLabel(line) },
    ]
    this.paragraph.push({ line, path: this.outline.map(({ text }) => text).join(' > ') })
  }

  /** The heading of the next figure: in the last paragraph, the first line that is marked as one, or else its last. */
  take(): { heading: string; section: number } {
    const chosen = this.paragraph.find(({ line }) => /^\s*[#=*•-]/.test(line)) ?? this.paragraph.at(-1)
    const heading = chosen?.path ?? this.current.heading
    if (heading !== this.current.heading) this.current = { heading, section: this.current.section + 1 }
    this.paragraph = []
    return this.current
  }
}
