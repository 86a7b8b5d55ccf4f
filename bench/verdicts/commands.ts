// Programs for --command, sized on this machine so that a whole run, with its start-up, takes a given time.
import { execSync } from 'node:child_process'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

const PROGRAMS = {
  awk: {
    command: 'awk -f work',
    code: (rounds: number) => `BEGIN { for (i = 0; i < ${rounds}; i++) sum += sqrt(i) }`,
  },
  node: {
    command: 'node work',
    code: (rounds: number) =>
      `for (let i = 0; i < ${rounds}; i++) JSON.parse(JSON.stringify({ i, list: [i, 'a'] }))`,
  },
}

export interface Program {
  language: keyof typeof PROGRAMS
  ms: number
}

const sizes: Map<Program, { startMs: number; roundMs: number }> = new Map()

/** Writes a tree whose run takes `work` times as long, and returns the command. */
export function writeProgram(folder: string, program: Program, work: number): string {
  const { command, code } = PROGRAMS[program.language]
  mkdirSync(folder, { recursive: true })
  const fastest = (rounds: number): number => {
    writeFileSync(join(folder, 'work'), code(rounds))
    const times = Array.from({ length: 7 }, () => {
      const start = performance.now()
      execSync(command, { cwd: folder })
      return performance.now() - start
    })
    return Math.min(...times)
  }
  if (!sizes.has(program)) {
    const startMs = fastest(0)
    const rounds = Math.round(((program.ms - startMs) * 1e5) / (fastest(1e5) - startMs))
    sizes.set(program, { startMs, roundMs: (fastest(rounds) - startMs) / rounds })
  }
  const { startMs, roundMs } = sizes.get(program) as { startMs: number; roundMs: number }
  writeFileSync(join(folder, 'work'), code(Math.round((work * program.ms - startMs) / roundMs)))
  return command
}
