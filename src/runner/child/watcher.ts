// Loaded with --require ahead of all else, into a process that is never timed. It logs all that the process
// runs and reads, so that the runner can tell whether both sides did the same.
import { writeFileSync } from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { isMainThread } from 'node:worker_threads'
import { type Log, WATCH, WATCH_EVENTS, type WatchSettings } from '../same-code/format.js'
import { CodeWatch } from './watch-code.js'
import { InputWatch } from './watch-inputs.js'

const given: string | undefined = process.env[WATCH]
// The script's own processes inherit --require, and must be left alone.
delete process.env[WATCH]
if (given !== undefined && isMainThread && process.features.inspector) {
  const settings: WatchSettings = JSON.parse(given)
  const write = writeFileSync
  const code = new CodeWatch(settings.sources)
  const inputs = new InputWatch((path) => code.isCompiled(path))
  syncBuiltinESMExports()
  const writeLog = (): void =>
    inputs.unwatched(() => {
      const log: Log = { scripts: code.scripts(), ...inputs.seen() }
      write(settings.log, JSON.stringify(log))
    })
  process.on(WATCH_EVENTS.phase, () => {
    code.beginPhase()
    inputs.beginPhase()
  })
  process.on(WATCH_EVENTS.log, () => {
    writeLog()
    process.off('exit', writeLog)
  })
  process.on('exit', writeLog)
}
