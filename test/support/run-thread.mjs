// Calls the built `run()` for a test that waits for it, in a thread that stays warm from one call to the next.
import { parentPort, workerData } from 'node:worker_threads'
import { InputError, run } from '../../dist/src/index.js'

const { port, done } = workerData

parentPort.on('message', async ({ options, env, untilRounds }) => {
  for (const name of Object.keys(process.env)) delete process.env[name]
  for (const [name, value] of Object.entries(env)) if (value !== undefined) process.env[name] = value
  const controller = new AbortController()
  const progress = []
  const onProgress = (step) => {
    if (untilRounds && step.kind === 'round') controller.abort()
    if (!controller.signal.aborted) progress.push(step)
  }
  const signal = AbortSignal.any([controller.signal, AbortSignal.timeout(55_000)])
  try {
    port.postMessage({ progress, result: await run({ ...options, signal, onProgress }) })
  } catch (error) {
    const refusal = error instanceof InputError ? error.message : undefined
    port.postMessage({ progress, refusal, crash: refusal || controller.signal.aborted ? undefined : error })
  }
  Atomics.store(done, 0, 1)
  Atomics.notify(done, 0)
})
