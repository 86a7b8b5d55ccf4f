// The words for how a process failed. They follow its name, as in "a.js exited with code 1".
import type { Failure } from '../../analysis/findings/run.js'
import type { Exit } from '../../runtime/exits.js'
import { listed } from '../../text/lists.js'

const LIMIT = '(--timeout sets the limit)'

export function exitText(exit: Exit): string {
  if (exit.kind === 'code') return `exited with code ${exit.code}`
  if (exit.kind === 'not-started') return `could not start (${exit.message})`
  const hint = exit.signal === 'SIGKILL' ? ', which the system also sends where it is out of memory' : ''
  return `was killed by ${exit.signal}${hint}`
}

export function failureText(failure: Failure): string {
  const printed = 'error' in failure && failure.error !== undefined ? `: ${failure.error}` : ''
  switch (failure.kind) {
    case 'exit':
      return exitText(failure.exit) + printed
    case 'left-early':
      return `exited before the task was measured${printed}`
    case 'printed-error':
      return `printed an error${printed}`
    case 'threw':
      return `threw: ${failure.message}`
    case 'unsettled-promise':
      return `${exitText(failure.exit)}: a promise never settled`
    case 'out-of-memory':
      return 'ran out of memory: its JavaScript heap reached the limit'
    case 'hung':
      return `hung: no sign of life for ${failure.timeoutMs / 1000} s ${LIMIT}${printed}`
    case 'overdue':
      return `did not end within ${failure.timeoutMs / 1000} s ${LIMIT}`
    case 'prepare':
      return `was not run, since --prepare ${failureText(failure.failure)}`
    case 'server-ended':
      return `${exitText(failure.exit)} ${failure.request === undefined ? 'before it listened on $PORT' : `while it served ${failure.request}`}${printed}`
    case 'not-listening': {
      const bound = listed((failure.bound ?? []).map((address) => address.replace(/^:/, 'port ')))
      const advice = bound === '' ? LIMIT : `but on ${bound}; have it listen on process.env.PORT`
      return `did not listen on $PORT (${failure.port}) within ${failure.timeoutMs / 1000} s ${advice}${printed}`
    }
    case 'no-answer':
      return `gave no answer to ${failure.request} (${failure.why})${printed}`
    case 'no-figures':
      return `printed none of the figures of its first run${printed}`
    case 'not-rewritten':
      return `did not write ${failure.file} again; write it into the folder that PERFREC_OUT names`
    case 'launcher':
      return `failed in ${failure.harness}: ${failure.message}`
  }
}
