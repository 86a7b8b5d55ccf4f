import { resolve } from 'node:path'
import type { Finding } from '../../analysis/findings.js'
import { HARNESSES } from '../../harnesses/known.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { shellWord } from '../../runtime/shell.js'
import { listedNames } from '../../text/lists.js'
import type { Script } from '../script.js'

/** Names what the head's scripts hold that cannot be measured, and says why. */
export function unmeasured(scripts: Script[]): Finding[] {
  const inHead = scripts.filter(({ side }) => side.role === 'head')
  return inHead.flatMap((script) => {
    const { path, side, tasks, recorded, failure } = script
    if (script.isCommand) return []
    const isIdle = tasks.length === 0 && recorded === undefined && failure === undefined
    const findings = [...outOfReach(script, inHead), ...skipped(script, isIdle), ...besideTasks(script)]
    // A script that only starts the others is no benchmark.
    if (findings.length > 0 || !isIdle || script.trace.process.size > 0) return findings
    const file = realPath(resolve(side.cwd, path))
    const isHelper = inHead.some((other) => other !== script && other.trace.load.has(file))
    return isHelper ? [] : [{ message: refusalOf(script), unmeasured: path }]
  })
}

/** The commands that lead both sides into the head's folder. */
export function absoluteCommands(scripts: Script[], root: string): Finding[] {
  const namesRoot = (text: string): boolean =>
    text
      .split(root)
      .slice(1)
      .some((rest) => !/^[\w.-]/.test(rest))
  return scripts
    .filter(({ isCommand, path }) => isCommand && namesRoot(path))
    .map(({ path }) => ({
      message: `${path} names the head's folder, so both sides use what is there; give the path from the current folder`,
      unmeasured: path,
    }))
}

/** For a script in which nothing was found to measure. */
export function refusalOf({ path, start, unknown, printedError }: Script): string {
  const cause = printedError === undefined ? '' : `: it ${printedError.message}`
  if (start !== undefined) return `${path} runs no benchmark${cause}`
  const known = HARNESSES.map(({ title }) => title).join(', ')
  const command = shellWord(`node ${shellWord(path)}`)
  return `${path} ${unknown ?? 'runs no task and records nothing'}${cause}; perfrec run knows ${known} and its own recorders, and times a whole program with --command ${command}`
}

function besideTasks({ path, tasks, alsoRecorded = [], printedError, ownGate, start }: Script): Finding[] {
  const findings: Finding[] = []
  if (alsoRecorded.length > 0) {
    const message = `${path} records ${listedNames(alsoRecorded)} itself, which is not measured beside a harness's tasks; move that to a script of its own`
    findings.push({ message, unmeasured: path })
  }
  if (ownGate !== undefined) {
    const message = `${path} ${ownGate} on both sides, perhaps for its placeholder results, and may not have come to all its tasks; skip its own checks where PERFREC_OUT is set`
    findings.push({ message, unmeasured: path })
  }
  if (printedError !== undefined && tasks.length > 0)
    findings.push({
      message: `${path} may not have come to all its tasks: it ${printedError.message}`,
      unmeasured: start && path,
    })
  return findings
}

function outOfReach({ path, side, trace }: Script, inHead: Script[]): Finding[] {
  const isMeasured = (file: string): boolean =>
    inHead.some(
      (other) => other.path !== path && other.tasks.length > 0 && resolve(side.cwd, other.path) === file,
    )
  const reasons = [...trace.process]
    .filter((file) => !isMeasured(file))
    .map((file) => {
      const isScript = file !== '' && isInside(file, side.cwd) && file !== resolve(side.cwd, path)
      return `a child process; ${isScript ? `name ${pathFrom(side.cwd, file)} as the script` : 'run its benches in the script itself, or in a worker thread'}`
    })
  if (trace.thread.size > 0)
    reasons.push('a worker thread that is started from a string; start it from a file')
  return reasons.map((reason) => ({
    message: `${path}: tasks are not measured where it uses its harness in ${reason}`,
    unmeasured: path,
  }))
}

function skipped({ path, skipped: all, failure }: Script, isIdle: boolean): Finding[] {
  const names = (why: string): string[] => [
    ...new Set(all.filter((each) => each.why === why).map(({ name }) => name)),
  ]
  const [neverRun, cutShort] = failure ? [[], []] : [names('never-run'), names('cut-short')]
  const notAdded = names('not-added')
  const findings: Finding[] = []
  if (neverRun.length > 0) {
    const message = `${path} adds ${listedNames(neverRun)} and never calls run(), so that is not measured`
    // Beside tasks that do run, leaving some out is the script's own choice.
    findings.push({ message, unmeasured: isIdle ? path : undefined })
  }
  if (cutShort.length > 0) {
    const message = `${path} ends before its bench comes to ${listedNames(cutShort)}, so that is not measured; let run() finish, whatever the results`
    findings.push({ message, unmeasured: path })
  }
  if (notAdded.length > 0) {
    const message = `${path} makes ${listedNames(notAdded)} with new Task(), which is not measured; use bench.add()`
    findings.push({ message, unmeasured: path })
  }
  return findings
}
