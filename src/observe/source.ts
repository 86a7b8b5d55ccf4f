import { fileURLToPath } from 'node:url'
import type { Source } from './event.js'

const OWN_FOLDER: string = new URL('.', import.meta.url).href
const helpers: Set<string> = new Set()

/** Marks a function that wraps the instruments, so that an event's source is its caller. It goes by name. */
export function registerHelper(helper: string | { name: string }): void {
  helpers.add(typeof helper === 'string' ? helper : helper.name)
}

/** The nearest caller that is neither an instrument, a helper, nor pino. */
export function callerSource(): Source | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error
  const holder: { stack?: NodeJS.CallSite[] } = {}
  try {
    Error.prepareStackTrace = (_, sites) => sites
    Error.stackTraceLimit = 16
    Error.captureStackTrace(holder)
    for (const site of holder.stack ?? []) {
      const [name, file] = [site.getFunctionName() ?? undefined, site.getFileName() ?? '']
      if (file === '' || file.startsWith('node:') || isOwn(file) || helpers.has(name ?? '')) continue
      return {
        file: file.startsWith('file:') ? fileURLToPath(file) : file,
        line: site.getLineNumber() ?? 0,
        function: name,
      }
    }
    return undefined
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit })
  }
}

function isOwn(file: string): boolean {
  return (
    file.startsWith(OWN_FOLDER) ||
    file.startsWith(fileURLToPath(OWN_FOLDER)) ||
    /node_modules[\\/]pino[\\/]/.test(file)
  )
}
