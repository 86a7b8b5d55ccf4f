// Whether one package's test binary failed, and which benchmark is to blame. A benchmark can print anything,
// so a word such as "panic:" counts only where no result and no "PASS" follows it.
import { type Figures, failedFigures } from '../figures.js'
import { withoutProcs } from './procs.js'

/** The benchmark that has begun, and has no figures yet. */
export interface Running {
  label: string
  line: number
  /** Whether it was named as on a result line. Else it was named as `-v` does it, or by a print of its own. */
  certain: boolean
}

export class GoOutcome {
  running: Running | undefined
  private readonly measured: Set<string> = new Set()
  /** Those in a "--- FAIL" line, and whether each is known to be a benchmark. */
  private readonly reported: Map<string, boolean> = new Map()
  private lastReported = ''
  /** The benchmark of the last result line, where that counted no iteration. */
  private stopped: string | undefined
  private failedTest: string | undefined
  /** What the lines since the last result say. */
  private signs: { passed?: boolean; failed?: boolean; panic?: boolean; stack?: boolean; culprit?: string } =
    {}

  addResult(label: string, iterations: number): void {
    this.measured.add(label)
    this.stopped = iterations === 0 ? label : undefined
    this.running = undefined
    this.signs = {}
  }

  /** Takes a line that is no result. */
  addLine(text: string): void {
    const [, word, name] = /--- (FAIL|SKIP): (\S+)/.exec(text) ?? []
    if (word === 'FAIL') this.addFailure(name)
    if (name !== undefined && this.isRunning(name)) this.running = undefined
    if (text === 'PASS') this.signs = { passed: true }
    if (/^(FAIL|exit status \d+|signal: [\w ()]+)$/.test(text)) this.signs.failed = true
    if (/(panic|fatal error): /.test(text)) this.signs.panic = true
    if (this.signs.panic && /^goroutine \d+ /.test(text)) this.signs.stack = true
    if (this.signs.stack) this.signs.culprit ??= /\.(Benchmark[\p{L}\d_]*)[.(]/u.exec(text)?.[1]
  }

  addFailure(name: string): void {
    if (/^(Test|Example|Fuzz)/.test(name)) this.failedTest ??= name
    if (!name.startsWith('Benchmark') || this.reported.has(name)) return
    // A sub-benchmark's failure is repeated for each of its parents.
    if (this.lastReported.startsWith(`${name}/`)) return
    this.reported.set(name, this.isRunning(name) || this.measured.has(name))
    this.lastReported = name
  }

  /** `verdict` is what `go test` said of the package, such as "ok" or "FAIL [build failed]", if it is known. */
  failures(scope: string | undefined, verdict: string | undefined): Figures[] {
    const { running, signs } = this
    const failure = (label: string, cause: string): Figures =>
      failedFigures({ tool: 'go', label, scope, covers: 'label' }, cause)
    const passed = verdict === undefined ? signs.passed && !signs.failed : verdict === 'ok'
    // Go says "ok" where only a repeat under -count or -cpu failed.
    const failures = [...this.reported]
      .filter(([, known]) => known || !passed)
      .map(([label]) => failure(label, 'go test reported it as failed'))
    const begun = running !== undefined || this.measured.size > 0
    const crashed = signs.stack || (begun && signs.failed) || (running !== undefined && signs.panic)
    if (passed || (verdict === undefined && !crashed)) return failures
    const suspect =
      signs.passed || !(running?.certain || signs.stack || failures.length === 0) ? undefined : running
    // A result line can get out ahead of its benchmark's panic.
    const culprit = this.stopped?.split(/[/-]/, 1)[0] === signs.culprit ? this.stopped : signs.culprit
    const label = suspect?.label ?? culprit
    if (label !== undefined && (begun || this.failedTest === undefined)) {
      this.running = undefined
      return [...failures, failure(label, signs.panic ? 'it panicked' : 'its process ended while it ran')]
    }
    if (failures.length > 0) return failures
    const unitTest = this.failedTest !== undefined
    const cause = unitTest
      ? `${this.failedTest} failed`
      : (/\[(.*)\]/.exec(verdict ?? '')?.[1] ?? 'go test failed')
    const where = scope === undefined ? '' : ` in ${scope}`
    return [failedFigures({ tool: 'go', label: 'go test', scope, covers: 'scope', unitTest }, cause + where)]
  }

  private isRunning(name: string): boolean {
    const label = this.running?.label
    return (
      label !== undefined && (label === name || label === withoutProcs(name) || withoutProcs(label) === name)
    )
  }
}
