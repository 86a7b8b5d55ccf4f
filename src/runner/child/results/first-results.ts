// The results of a task's first calls in a process. Both sides make these calls anyway, on the same inputs.
import { performance } from 'node:perf_hooks'
import type { ResultNote } from '../../../points/notes.js'
import { digestOf, OPAQUE, observableText } from './observable.js'

/** So many results, if they are a matter of chance, do not come out the same in two processes. */
const CALLS = 16

/** No more results are read once that has taken so many milliseconds. */
const MOST_MS = 50

const EXCERPT_LENGTH = 400

export class FirstResults {
  /** The milliseconds that reading them has taken. */
  spentMs = 0
  private readonly folders: string[]
  private readonly texts: string[] = []

  /** `folders` are those of the sides, whose paths are no part of a result. */
  constructor(folders: string[]) {
    this.folders = folders.toSorted((a, b) => b.length - a.length)
  }

  get isOpen(): boolean {
    return this.texts.length < CALLS && this.spentMs < MOST_MS
  }

  /** Reads a result at once, since the next call may reuse its object. */
  add(result: unknown): void {
    if (!this.isOpen) return
    const start = performance.now()
    this.texts.push(observableText(result, this.folders))
    this.spentMs += performance.now() - start
  }

  /** Of the one result that all calls gave, or else of all in their order. There is none where they show too little. */
  take(): ResultNote | undefined {
    const texts = this.texts.splice(0)
    const isConstant = texts.every((text) => text === texts[0])
    if (isConstant ? texts.length === 0 || texts[0] === OPAQUE : texts.length < CALLS) return undefined
    const text = isConstant ? texts[0] : texts.join(', then ')
    return { kind: 'result', digest: digestOf(text), excerpt: text.slice(0, EXCERPT_LENGTH) }
  }
}
