// Turns a unit into a job: it runs the rounds of the unit's kind, enters them in the ledger, and asks the rule.
import { byVerdict } from '../analysis/verdicts/verdict.js'
import { benchmarksIn } from '../recordings/load.js'
import { comparedIn, contrastOf, type Unit } from './arms.js'
import type { Context } from './context.js'
import { reportFailure } from './failures.js'
import type { Ledger } from './ledger.js'
import { checkSameCode } from './same-code/short-check.js'
import type { Job, Standing } from './schedule.js'
import { ScriptFailure } from './script-failure.js'
import { type RoundSettings, type Stored, type SubjectKind, Unmeasurable } from './subjects/kind.js'

export interface JobSettings extends RoundSettings {
  mostRounds: number
  /** Whether a unit that ran the same code on both sides is measured in full too. */
  measureAll: boolean
}

export function createJob(
  unit: Unit,
  kind: SubjectKind,
  settings: JobSettings,
  ledger: Ledger,
  context: Context,
): Job {
  const rounds = kind.rounds(unit, settings, context)
  const isCompared = contrastOf(unit) !== undefined
  const names = new Set(comparedIn(unit))
  let done = 0
  /** Set once no round can follow. */
  let ending: Standing | undefined

  async function enter(stored: Stored[], sameCode: boolean): Promise<void> {
    for (const { side, path } of isCompared ? stored : []) {
      const benchmarks = await benchmarksIn(path)
      // The note of same code has a file of its own.
      for (const replicate of benchmarks.flatMap(({ replicates }) => replicates))
        replicate.sameCode = sameCode
      ledger.add(side.role, benchmarks)
      for (const { name } of benchmarks) names.add(name)
    }
  }

  async function endWith(error: unknown): Promise<void> {
    if (error instanceof Unmeasurable) {
      context.onFinding(error.finding)
      ending = { outcome: 'not measured', needed: 0 }
      return
    }
    if (!(error instanceof ScriptFailure)) throw error
    reportFailure(unit.name, error, context)
    ending = { outcome: 'failed', needed: 0 }
    // A broken baseline must not hide whether the head works.
    const arms = unit.arms.filter(({ program }) => program.side !== error.side)
    if (done === 1 && arms.length > 0)
      await createJob({ ...unit, arms }, kind, settings, ledger, context).round(1, false)
  }

  return {
    name: unit.name,
    mostRounds: settings.mostRounds,
    async round(number: number, long: boolean): Promise<void> {
      done = number
      try {
        const mayBeSame = number === 1 && isCompared && !settings.measureAll
        const check = mayBeSame ? await checkSameCode(unit, kind, settings, context) : undefined
        if (check !== undefined) ending = { outcome: 'unchanged', sameCode: true, needed: 0 }
        await enter(check ?? (await rounds.run(number, long)), check !== undefined)
      } catch (error) {
        await endWith(error)
      }
    },
    standing(): Standing {
      if (ending !== undefined) return ending
      if (!isCompared) return { outcome: 'done', needed: settings.mostRounds - done }
      const all = [...names].map((name) => ledger.assess(name))
      const most = (kind: 'pairs' | 'long'): number =>
        all.reduce((count, { needs }) => Math.max(count, needs[kind]), 0)
      return {
        outcome: all.map(({ worst }) => worst).sort(byVerdict)[0]?.verdict ?? 'done',
        needed: most('pairs'),
        suspect: all.some(({ needs }) => needs.suspect),
        long: { needed: most('long'), extraMs: rounds.longMs?.() ?? Infinity },
      }
    },
  }
}
