import { randomUUID } from 'node:crypto'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { wordRunFinding } from '../../../report/wording/run-findings.js'
import { messageOf } from '../../../runtime/errors.js'
import { uniqueId } from '../../../runtime/ids.js'
import { pathFrom } from '../../../runtime/paths.js'
import { TaskRecording } from '../../task-recording.js'
import { fileName } from '../benchmarks.js'
import { untestedVitest } from '../versions.js'
import { describeError, type Failure, type FileOutcome, failuresOf, hasEnded } from './failures.js'
import { hasProviders, type PluginProject, type Vitest } from './host.js'
import { takeJournal } from './journal.js'
import { ownProjectName } from './naming.js'
import { recordProject, runsBenchmarks } from './projects.js'

/** A file that Vitest means to run. */
interface Planned {
  project: PluginProject
  moduleId: string
}

const NOTHING = 'nothing was recorded'

export function say(message: string): void {
  process.stderr.write(`perfrec: ${message}\n`)
}

/** In Vitest's main process: sets the projects up to record, and stores the failures that workers cannot. */
export class RecordingReporter {
  /** Marks it in a list of reporters, where `instanceof` would miss another copy of this package. */
  readonly perfrec = true
  #vitest: Vitest | undefined
  #planned: Planned[] | undefined
  #hasRun = false
  readonly #folders: Map<PluginProject, string | undefined> = new Map()
  readonly #journal: string = join(tmpdir(), `perfrec-vitest-${randomUUID()}.jsonl`)
  readonly #onExit = (): void => this.onTestRunEnd()

  attach(vitest: Vitest): void {
    this.#vitest = vitest
    for (const project of vitest.projects)
      this.#folders.set(project, recordProject(vitest, project, this.#journal))
  }

  onInit(vitest: Vitest): void {
    this.attach(vitest)
    // Vitest 2 ends no run where it finds no file.
    vitest.onClose(() => {
      if (!this.#hasRun && !hasProviders(vitest)) say(`${NOTHING}: Vitest ran no benchmark file`)
    })
  }

  onTestRunStart(planned: Planned[]): void {
    this.#planned = planned
    // Vitest 3 crashes where a worker dies, and no version ends the run at a signal. Its own listener
    // ends the process at once, so this one must go first.
    process.off('exit', this.#onExit).prependListener('exit', this.#onExit)
  }

  /** Vitest 2's `onTestRunStart`. */
  onSpecsCollected(specs: [project: { name?: string }, moduleId: string][] = []): void {
    if (this.#planned !== undefined) return
    const planned = specs.flatMap(([{ name }, moduleId]) => {
      const project = this.#vitest?.projects.find(({ config }) => (config.name || '') === (name || ''))
      return project === undefined ? [] : [{ project, moduleId }]
    })
    this.onTestRunStart(planned)
  }

  onTestRunEnd(): void {
    const vitest = this.#vitest
    const all = this.#planned
    this.#planned = undefined
    process.off('exit', this.#onExit)
    if (vitest === undefined || all === undefined || vitest.config.mergeReports) return
    this.#hasRun = true
    const planned = all.filter(({ project }) => runsBenchmarks(vitest, project))
    if (planned.length > 0) this.#review(vitest, planned)
    else if (!hasProviders(vitest) || vitest.config.cliOptions?.benchmarkOnly)
      say(`${NOTHING}: Vitest ran no benchmark file`)
  }

  /** Vitest 2's `onTestRunEnd`. Vitest 3 calls both. */
  onFinished(): void {
    this.onTestRunEnd()
  }

  #review(vitest: Vitest, planned: Planned[]): void {
    const journal = takeJournal(this.#journal)
    const errors = vitest.state.getUnhandledErrors()
    const stop = errors.find((error) => error?.VITEST_TEST_PATH === undefined)
    const files = planned
      .map((file) => ({ ...outcomeOf(vitest, file), ...file, folder: this.#folders.get(file.project) }))
      // Before Vitest 5, the plan also has the files of the other shards.
      .filter(({ task }) => task !== undefined || !vitest.config.shard)
    let failed = 0
    for (const { folder, ...file } of files) {
      if (folder === undefined) continue
      const failures = failuresOf(file, journal, stop)
      for (const failure of failures) store(folder, failure)
      failed += failures.length
    }
    // An error of no file fails Vitest's run too. Where tests ran beside the benchmarks, it may be theirs.
    const folder = files.find((file) => file.folder !== undefined)?.folder
    const alone = !hasProviders(vitest) || vitest.config.cliOptions?.benchmarkOnly
    if (stop !== undefined && alone && folder !== undefined && files.every(({ task }) => hasEnded(task)))
      store(folder, { name: 'Vitest', cause: `threw: ${describeError(stop)}` })

    const findings = [...untestedVitest(vitest.version), ...journal.flatMap((entry) => entry.findings)]
    for (const message of new Set(findings.map((finding) => wordRunFinding(finding).message))) say(message)
    const missed = new Set(files.filter((file) => file.folder === undefined).map(({ project }) => project))
    for (const { config } of missed) {
      const why = config.browser?.enabled
        ? 'it runs in a browser'
        : "it lacks the plugin; put perfrec() in the root config's plugins"
      say(`the project "${ownProjectName(config.name)}" was not recorded: ${why}`)
    }
    if (journal.length > 0) return
    if (failed > 0) say('no benchmark was measured, since the run failed')
    else say(`${NOTHING}${missed.size > 0 ? '' : ': no benchmark ran'}`)
  }
}

function outcomeOf(vitest: Vitest, { project: { config }, moduleId }: Planned): FileOutcome {
  const task = vitest.state
    .getFiles()
    .find(({ filepath, projectName }) => filepath === moduleId && (projectName || '') === (config.name || ''))
  const project = hasProviders(vitest) ? ownProjectName(config.name) : config.name
  const uncaught = vitest.state.getUnhandledErrors().filter((error) => {
    const path = error?.VITEST_TEST_PATH
    return path !== undefined && resolve(config.root, path) === resolve(moduleId)
  })
  const name = fileName(project, task?.name ?? pathFrom(config.root, moduleId))
  return { name, task, uncaught }
}

/** A folder that cannot be written must not hide Vitest's own report. */
function store(folder: string, { name, cause }: Failure): void {
  try {
    // In watch mode this process outlasts a run, and each run is a replicate.
    const recording = new TaskRecording(folder, name, { own: { process: uniqueId() } })
    recording.fail(cause)
    recording.close()
  } catch (error) {
    say(messageOf(error))
    process.exitCode = 1
  }
}
