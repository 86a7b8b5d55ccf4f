import { resolve } from 'node:path'
import type { Finding } from '../../analysis/findings.js'
import { isInside, pathFrom, realPath } from '../../runtime/paths.js'
import { listedNames } from '../../text/lists.js'
import type { Script } from '../discovery.js'

/** Names what the head's scripts hold that cannot be measured, and says why. */
export function unmeasured(scripts: Script[]): Finding[] {
  const inHead = scripts.filter(({ side }) => side.role === 'head')
  return inHead.flatMap((script) => {
    const { path, side, tasks, recorded, failure } = script
    const isIdle = tasks.length === 0 && recorded === undefined && failure === undefined
    const findings = [...outOfReach(script), ...skipped(script, isIdle)]
    if (findings.length > 0 || !isIdle) return findings
    const file = realPath(resolve(side.cwd, path))
    const isHelper = inHead.some((other) => other !== script && other.trace.load.has(file))
    const message = `${path} runs no tinybench task and records nothing in PERFREC_OUT`
    return isHelper ? [] : [{ message, unmeasured: path }]
  })
}

function outOfReach({ path, side, trace }: Script): Finding[] {
  const reasons = [...trace.process].map((file) => {
    const isScript = file !== '' && isInside(file, side.cwd) && file !== resolve(side.cwd, path)
    return `a child process; ${isScript ? `name ${pathFrom(side.cwd, file)} as the script` : 'run its benches in the script itself, or in a worker thread'}`
  })
  if (trace.thread.size > 0)
    reasons.push('a worker thread that is started from a string; start it from a file')
  return reasons.map((reason) => ({
    message: `${path}: tasks are not measured where it uses tinybench in ${reason}`,
    unmeasured: path,
  }))
}

function skipped({ path, skipped: all, failure }: Script, isIdle: boolean): Finding[] {
  const names = (why: string): string[] => [
    ...new Set(all.filter((each) => each.why === why).map(({ name }) => name)),
  ]
  const [neverRun, notAdded] = [failure ? [] : names('never-run'), names('not-added')]
  const findings: Finding[] = []
  if (neverRun.length > 0) {
    const message = `${path} adds ${listedNames(neverRun)} and never calls run(), so that is not measured`
    // Beside tasks that do run, leaving some out is the script's own choice.
    findings.push({ message, unmeasured: isIdle ? path : undefined })
  }
  if (notAdded.length > 0) {
    const message = `${path} makes ${listedNames(notAdded)} with new Task(), which is not measured; use bench.add()`
    findings.push({ message, unmeasured: path })
  }
  return findings
}
