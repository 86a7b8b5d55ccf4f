// `run()` with the flags of the command, and its answer in the command's terms. It spares a test the command's start.
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads'
import { CLEAN_ENV } from './index.js'

const SWITCHES = [
  'sameScripts',
  'measureAll',
  'isolate',
  'cold',
  'whole',
  'reported',
  'rank',
  'profile',
  'append',
  'overwrite',
]

function optionsOf(flags) {
  const options = {}
  const words = [...flags]
  const add = (key, value) => Object.assign(options, { [key]: [...(options[key] ?? []), value] })
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, name, value] = /^--([\w-]+)(?:=(.*))?$/s.exec(word) ?? []
    const key = name?.replace(/-(\w)/g, (_, letter) => letter.toUpperCase())
    if (word === '--') options.args = words.splice(0)
    else if (key === undefined) add('files', word)
    else if (key === 'noPin') options.pin = false
    else if (key === 'config') options.config = words.shift()
    else if (SWITCHES.includes(key)) options[key] = true
    else add(key, value ?? words.shift())
  }
  return options
}

function startThread() {
  const { port1, port2 } = new MessageChannel()
  const done = new Int32Array(new SharedArrayBuffer(4))
  const settings = { workerData: { port: port2, done }, transferList: [port2], execArgv: [] }
  const worker = new Worker(new URL('./run-thread.mjs', import.meta.url), settings)
  worker.unref()
  return { worker, port: port1, done }
}

let thread

/** With `untilRounds`, it stops after the survey, and has no result. */
export function runInProcess(flags, { cwd, env, untilRounds = false }) {
  thread ??= startThread()
  thread.done[0] = 0
  thread.worker.postMessage({
    options: { ...optionsOf(flags), cwd },
    env: { ...CLEAN_ENV, ...env },
    untilRounds,
  })
  if (Atomics.wait(thread.done, 0, 0, 70_000) === 'timed-out') throw new Error('run() did not end')
  const { progress, result, refusal, crash } = receiveMessageOnPort(thread.port).message
  if (crash !== undefined) throw crash
  const said = progress.filter(({ kind }) => kind !== 'round')
  const lines = [...said.flatMap(({ message, output }) => [message, output?.trim()]), refusal]
  const failed = result?.passed === false || result?.benchmarks.some((benchmark) => benchmark.failed)
  return {
    status: refusal === undefined ? Number(failed === true) : 2,
    stderr: lines.filter(Boolean).join('\n'),
    warnings: said.filter(({ kind }) => kind === 'warning').map(({ message }) => message),
    progress,
    json: () => result,
  }
}
