import { fileURLToPath } from 'node:url'
import { packagePath } from '../runtime/package-path.js'
import type { Source } from './event.js'

let ownFolders: string[] | undefined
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
      const [name, url] = [site.getFunctionName() ?? undefined, site.getFileName() ?? '']
      const file = url.startsWith('file:') ? fileURLToPath(url) : url
      if (file === '' || file.startsWith('node:') || isOwn(file) || helpers.has(name ?? '')) continue
      return {
        file,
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
  ownFolders ??= ['dist/', 'src/', 'recorders/'].map(packagePath)
  return ownFolders.some((folder) => file.startsWith(folder)) || /node_modules[\\/]pino[\\/]/.test(file)
}
