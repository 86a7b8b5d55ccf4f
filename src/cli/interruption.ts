import { constants } from 'node:os'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** Runs work that Ctrl-C or a like signal aborts. Where one came, it sets the exit code and returns undefined. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
  const controller = new AbortController()
  const interrupt = (name: (typeof SIGNALS)[number]): void => {
    process.exitCode = 128 + constants.signals[name]
    controller.abort()
  }
  for (const name of SIGNALS) process.on(name, interrupt)
  try {
    const result = await work(controller.signal)
    return controller.signal.aborted ? undefined : result
  } catch (error) {
    if (controller.signal.aborted) return undefined
    throw error
  } finally {
    for (const name of SIGNALS) process.off(name, interrupt)
  }
}
