// Loaded with --require into every Node process that a server's command starts. In those that listen on the
// server's port, it records process health, weighs the heap and profiles, as the runner asks.
import { readdirSync } from 'node:fs'
import net from 'node:net'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { isMainThread } from 'node:worker_threads'
import { startHealthSampler } from '../../../recorders/health.js'
import { createFileWriter } from '../../ftdc/storage/file-writer.js'
import { fileStem } from '../../harnesses/names.js'
import { NO_INLINING } from '../causes/inlining.js'
import { AT_WORK } from '../discovery/trace-format.js'
import { AGENT, type AgentCalls, type AgentSettings, type Question } from '../subjects/server/protocol.js'
import { CpuProfiler } from './cpu-profiler.js'
import { startFunctionLog } from './function-log.js'
import { intercept } from './intercept.js'
import { liveBytes } from './retention/live-bytes.js'

class Agent {
  private readonly profiler: CpuProfiler | undefined
  private stopHealth: (() => void) | undefined
  private collect: (() => void) | undefined

  constructor({ health, profile }: AgentSettings) {
    if (health !== undefined) this.startHealth(health)
    this.profiler = profile && new CpuProfiler()
  }

  connect(port: number, helpers: number[]): void {
    const socket = net.connect(port, '127.0.0.1').unref()
    socket.on('error', () => {}).write(`${JSON.stringify(helpers)}\n`)
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => socket.write(`${this.reply(line)}\n`))
  }

  private reply(line: string): string {
    try {
      return JSON.stringify(this.answer(JSON.parse(line)) ?? null)
    } catch {
      // The server must not fail for its agent.
      return 'null'
    }
  }

  private answer(question: Question): AgentCalls[keyof AgentCalls]['answer'] | undefined {
    switch (question.type) {
      case 'weigh':
        this.collect ??= collector()
        // The first collection leaves what finalizers and weak callbacks hold.
        this.collect()
        return liveBytes(this.collect).all
      case 'profile':
        return this.profiler?.finishWithin(question.spans)
      case 'sources':
        return this.profiler?.sources(question.scripts)
      case 'finish':
        ;(process as NodeJS.EventEmitter).emit(AT_WORK)
        this.stopHealth?.()
        return null
    }
  }

  private startHealth({ folder, name, git }: NonNullable<AgentSettings['health']>): void {
    const path = join(folder, `${fileStem(name)}.health.ftdc`)
    const file = createFileWriter(path, { name: `${name} (health)`, metadata: { perfrec: { git } } })
    const sampler = startHealthSampler(file)
    this.stopHealth = (): void => {
      sampler.stop()
      file.close()
    }
  }
}

/** The collector's function, without a global that the server could find. */
function collector(): () => void {
  setFlagsFromString('--expose-gc')
  return runInNewContext('gc')
}

/** Only Linux tells. */
function otherThreads(): number[] {
  try {
    return readdirSync('/proc/self/task')
      .map(Number)
      .filter((id) => id !== process.pid)
  } catch {
    return []
  }
}

function watchPort(settings: AgentSettings): void {
  // No thread has been started yet but Node's own.
  const helpers = otherThreads()
  let isServing = false
  intercept(net.Server.prototype, 'listen', (_, self) => {
    const server = self as net.Server
    server.once('listening', () => {
      try {
        if (isServing || Object(server.address()).port !== settings.port) return
        isServing = true
        new Agent(settings).connect(settings.runner, helpers)
      } catch {
        // A server that may not write files or use the inspector is measured from outside.
      }
    })
  })
}

// Deno obeys `--require` too, and there even reading a variable needs a permission.
const given: string | undefined = 'Deno' in globalThis || 'Bun' in globalThis ? undefined : process.env[AGENT]
if (given !== undefined && isMainThread) {
  const settings: AgentSettings = JSON.parse(given)
  if (settings.profile?.inlining === false) for (const flag of NO_INLINING) setFlagsFromString(flag)
  startFunctionLog()
  watchPort(settings)
}
