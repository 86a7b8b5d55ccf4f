// All that a process printed, with when each part arrived.

type Stream = 'stdout' | 'stderr'

/** Of each stream, so many characters are kept of its start, and as many of its end. */
const KEPT = 2 ** 23

interface Chunk {
  text: string
  at: number
}

export interface Line {
  text: string
  /** The time of day at which it arrived. */
  at: number
}

export class Transcript {
  /** How many characters were printed. */
  length = 0
  private readonly streams: Record<Stream, { start: Chunk[]; end: Chunk[]; lengths: [number, number] }> = {
    stdout: { start: [], end: [], lengths: [0, 0] },
    stderr: { start: [], end: [], lengths: [0, 0] },
  }

  add(stream: Stream, text: string, at: number = Date.now()): void {
    const { start, end, lengths } = this.streams[stream]
    const part = Number(lengths[0] >= KEPT)
    ;[start, end][part].push({ text, at })
    lengths[part] += text.length
    this.length += text.length
    while (lengths[1] > KEPT) lengths[1] -= end.shift()?.text.length ?? 0
  }

  textOf(stream: Stream): string {
    return this.chunksOf(stream)
      .map(({ text }) => text)
      .join('')
  }

  /** A stream's lines, with their control characters. */
  linesOf(stream: Stream): Line[] {
    const lines: Line[] = [{ text: '', at: 0 }]
    const chunks = this.chunksOf(stream)
    const lineEnd = chunks.some(({ text }) => text.includes('\n')) ? '\n' : '\r'
    for (const { text, at } of chunks) {
      const [first, ...others] = text.split(lineEnd)
      lines[lines.length - 1] = { text: lines[lines.length - 1].text + first, at }
      for (const other of others) lines.push({ text: other, at })
    }
    return lines
  }

  private chunksOf(stream: Stream): Chunk[] {
    const { start, end } = this.streams[stream]
    return [...start, ...end]
  }
}
