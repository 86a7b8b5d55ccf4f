// Finds what the head's scripts and commands hold that cannot be measured.
import { resolve } from 'node:path'
import type { RunFinding } from '../../analysis/findings/run.js'
import { HARNESSES } from '../../harnesses/known.js'
import { groupBy } from '../../interchange/groups.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { isIdle, type Program, type Script, scriptsAmong } from '../programs.js'

export function unmeasured(inHead: Program[]): RunFinding[] {
  const scripts = scriptsAmong(inHead)
  const ofScripts = scripts.flatMap((script) => {
    const findings = [
      ...(script.reported?.figures.length ? [] : outOfReach(script, scripts)),
      ...skipped(script),
      ...besideTasks(script),
      ...leftOut(script),
      ...script.unstable.map((task) => unstableName(script, task)),
    ]
    // A script that only starts the others is no benchmark.
    if (findings.length > 0 || !isIdle(script) || script.trace.process.size > 0) return findings
    const file = realPath(resolve(script.side.cwd, script.path))
    const isHelper = inHead.some((other) => other !== script && other.trace.load.has(file))
    return isHelper ? [] : [...unread(script), nothingToMeasure(script)]
  })
  const ofReports = inHead.flatMap((program): RunFinding[] => {
    const { kind, path, reported } = program
    if (reported?.figures.length !== 0) return unread(program)
    const idle = { script: path, why: { kind: 'no-figure' }, unmeasured: path } as const
    return kind === 'command'
      ? [...unread(program), { code: 'nothing-to-measure', ...idle, harnesses: [] }]
      : []
  })
  return [...ofScripts, ...ofReports]
}

/** Names the lines that may report a benchmark, and could only be guessed at. */
function unread({ path, reported }: Program): RunFinding[] {
  return [...groupBy(reported?.unread ?? [], ({ why }) => why)].map(([why, all]) => ({
    code: 'ambiguous-line',
    script: path,
    why,
    lines: [...new Set(all.map(({ line }) => line))],
    // A number without a unit is more often a setting or a count than a result.
    unmeasured: why === 'no-unit' ? undefined : path,
  }))
}

/** Finds the commands that lead both sides into the head's folder. */
export function absoluteCommands(inHead: Program[], root: string): RunFinding[] {
  const namesRoot = (text: string): boolean =>
    text
      .split(root)
      .slice(1)
      .some((rest) => !/^[\w.-]/.test(rest))
  return inHead
    .filter(({ kind, path }) => kind !== 'script' && namesRoot(path))
    .map(({ path }) => ({ code: 'command-names-head', command: path, benchmark: path, unmeasured: path }))
}

export function nothingToMeasure({ path, start, unknown, printedError }: Script): RunFinding {
  return {
    code: 'nothing-to-measure',
    script: path,
    why: start === undefined ? (unknown ?? { kind: 'no-task' }) : { kind: 'no-benchmark' },
    failure: printedError?.failure,
    harnesses: HARNESSES.map(({ title }) => title),
    unmeasured: path,
  }
}

export function unstableName({ path }: Script, task: string): RunFinding {
  return { code: 'unstable-name', script: path, of: 'task', benchmark: task, unmeasured: task }
}

function besideTasks({
  path,
  tasks,
  reported,
  alsoRecorded = [],
  printedError,
  ownGate,
  start,
}: Script): RunFinding[] {
  const findings: RunFinding[] = []
  const about = { script: path, unmeasured: path }
  if (alsoRecorded.length > 0) findings.push({ code: 'recorder-beside-tasks', ...about, names: alsoRecorded })
  if (ownGate !== undefined) findings.push({ code: 'own-gate', ...about, failure: ownGate })
  if (printedError !== undefined && tasks.length + (reported?.figures.length ?? 0) > 0)
    findings.push({
      code: 'printed-error',
      ...about,
      failure: printedError.failure,
      unmeasured: start && path,
    })
  return findings
}

function outOfReach({ path, side, trace }: Script, inHead: Script[]): RunFinding[] {
  const about = { script: path, unmeasured: path }
  const isMeasured = (file: string): boolean =>
    inHead.some(
      (other) => other.path !== path && other.tasks.length > 0 && resolve(side.cwd, other.path) === file,
    )
  const inProcesses = [...trace.process]
    .filter((file) => !isMeasured(file))
    .map((file): RunFinding => {
      const isScript = file !== '' && isInside(file, side.cwd) && file !== resolve(side.cwd, path)
      return { code: 'harness-in-process', ...about, file: isScript ? pathFrom(side.cwd, file) : undefined }
    })
  return trace.thread.size > 0 ? [...inProcesses, { code: 'harness-in-thread', ...about }] : inProcesses
}

function skipped(script: Script): RunFinding[] {
  const { path, failure } = script
  return (['never-run', 'cut-short', 'not-added'] as const).flatMap((why) => {
    const names = [...new Set(script.skipped.filter((each) => each.why === why).map(({ name }) => name))]
    if (names.length === 0 || (failure !== undefined && why !== 'not-added')) return []
    // Beside tasks that do run, leaving some out is the script's own choice.
    const isChoice = why === 'never-run' && !isIdle(script)
    return { code: why, script: path, names, unmeasured: isChoice ? undefined : path }
  })
}

/** Finds what the timing of a script's tasks leaves out. */
function leftOut({ path, skipped, pending }: Script): RunFinding[] {
  const names = skipped.filter(({ why }) => why === 'hook-not-run').map(({ name }) => name)
  return [
    ...(names.length > 0 ? [{ code: 'hook-not-run', script: path, names } as const] : []),
    ...pending.map(({ name, work }) => ({ code: 'pending-work', benchmark: name, work }) as const),
  ]
}
