// Other tools' results among the paths of a run: named files, a folder's files, and the matches of a glob.

import { type ReadOptions, warnerOf } from '../ftdc/reader.js'
import { nameResults } from '../interchange/align.js'
import { type Figures, toReplicate } from '../interchange/figures.js'
import { groupBy } from '../interchange/groups.js'
import type { IdentifiedBenchmark } from '../interchange/identity.js'
import { readForeign, UnknownFormatError } from '../interchange/read.js'
import { InputError } from '../runtime/input-error.js'
import { listed } from '../text/lists.js'

const NO_UNIT = 'an HdrHistogram log names no unit, so its values are taken as nanoseconds'
const NO_REPLICATES =
  'holds one process for each benchmark and no replicates, so only a large change gets a verdict; ' +
  'run it 5 times or more, each into a file of its own, and name the folder of those files'

/** Gathers the result files of one run. */
export class ResultFiles {
  private readonly files: Map<string, Figures[]> = new Map()
  private readonly others: string[] = []
  private readonly strict: boolean
  private readonly warn: (message: string) => void

  constructor(options: ReadOptions) {
    this.strict = options.strict === true
    this.warn = warnerOf(options)
  }

  get count(): number {
    return this.files.size
  }

  /** Reads a file that the user named. It returns false for one that is not text. */
  async add(file: string): Promise<boolean> {
    const figures = await readForeign(file, this.warn, this.strict)
    if (figures !== undefined) this.files.set(file, figures)
    return figures !== undefined
  }

  /** Reads a file that was found. Whatever it holds, it costs only itself. */
  async addFound(file: string): Promise<void> {
    try {
      if (!(await this.add(file))) this.others.push(file)
    } catch (error) {
      if (error instanceof UnknownFormatError) this.others.push(file)
      else if (error instanceof InputError && !this.strict) this.warn(`${error.message}; skipped`)
      else throw error
    }
  }

  finish(): { benchmarks: IdentifiedBenchmark[]; failedTests: IdentifiedBenchmark[] } {
    if (this.others.length > 0) this.warn(`passed over ${listed(this.others)}: no results in a known format`)
    const files = [...this.files].map(([file, all]) =>
      all.map((figures, i) => ({
        identity: { ...figures.identity },
        replicate: toReplicate(figures, `${file}:${i}`),
      })),
    )
    // With nothing else to show, a unit test's failure is the run's.
    const anyBenchmark = files.some((file) => file.some(({ identity }) => !identity.unitTest))
    if (!anyBenchmark) for (const { identity } of files.flat()) identity.unitTest = false
    const results = nameResults(files, this.warn)
    const benchmarks: IdentifiedBenchmark[] = []
    const failedTests: IdentifiedBenchmark[] = []
    const groups = groupBy(results, ({ name, identity }) => (identity.unitTest ? identity : name))
    for (const same of groups.values()) {
      const [{ name, identity, replicate }] = same
      const list = identity.unitTest ? failedTests : benchmarks
      list.push({ name, identity, replicates: same.map((each) => each.replicate) })
      if (identity.unitTest)
        this.warn(
          `${replicate.measurements.failure}, and go test runs no benchmark of a package whose tests fail`,
        )
    }
    this.advise(benchmarks)
    return { benchmarks, failedTests }
  }

  /** Vitest's JSON and a log hold one process a benchmark, so only further files are replicates. */
  private advise(benchmarks: IdentifiedBenchmark[]): void {
    const filesOf = (tool: string): string =>
      listed(
        [...this.files].flatMap(([file, all]) =>
          all.some(({ identity }) => identity.tool === tool) ? file : [],
        ),
      )
    const lacksReplicates = (tool: string): boolean =>
      benchmarks.every(({ identity, replicates }) => identity?.tool !== tool || replicates.length === 1)
    const [vitest, logs] = ['vitest', 'hlog'].map(filesOf)
    if (vitest !== '' && lacksReplicates('vitest')) this.warn(`${vitest}: Vitest's JSON ${NO_REPLICATES}`)
    if (logs !== '') this.warn(`${logs}: ${NO_UNIT}${lacksReplicates('hlog') ? `. It ${NO_REPLICATES}` : ''}`)
  }
}
