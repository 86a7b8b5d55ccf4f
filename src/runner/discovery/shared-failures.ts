// Whether a script has failed can depend on how it fared on the other side.
import { counterpartOf, type Program, type Script } from '../programs.js'

/** Fails a script of the baseline that printed an error, and came to fewer tasks than the head's. */
export function withCaughtFailure(program: Program, inHead: Program[]): Program {
  if (program.kind !== 'script') return program
  const fellShort = program.tasks.length < (counterpartOf(program, inHead)?.tasks.length ?? 0)
  return fellShort ? { ...program, failure: program.failure ?? program.printedError } : program
}

/** Fails each script that was taken not to be for plain Node, although the other side's reports its figures there. */
export function failBrokenReports(scripts: Script[]): void {
  for (const script of scripts)
    if (script.unknown && script.printedError && counterpartOf(script, scripts)?.reported?.figures.length)
      Object.assign(script, { failure: script.printedError, unknown: undefined })
}

/** Clears the failure of a script that only sets an exit code after its tasks, on both sides: it judged the placeholders. */
export function ignoreSharedExitCodes(scripts: Script[]): void {
  const gates = (script: Script | undefined): boolean => {
    const failure = script?.tasks.length ? script.failure?.failure : undefined
    return failure?.kind === 'exit' && failure.exit.kind === 'code' && failure.error === undefined
  }
  for (const script of scripts.filter((each) => gates(each) && gates(counterpartOf(each, scripts))))
    Object.assign(script, { failure: undefined, ownGate: script.failure?.failure })
}
