// Puts a comparison, or the findings of one run, into words.
import { type Finding, relevantFindings } from '../../analysis/findings/stored.js'
import { overlapFindings } from '../../analysis/together.js'
import type { RecordedSide, Verdicts } from '../../analysis/verdicts/comparison.js'
import { errorFindings } from '../../analysis/verdicts/error-shares.js'
import type { Judgement } from '../../analysis/verdicts/judgement.js'
import type { Reason } from '../../analysis/verdicts/reasons.js'
import { taskFindings } from '../../analysis/verdicts/task-findings.js'
import { ALPHA } from '../../analysis/verdicts/verdict.js'
import type { TimeSpent } from './budget.js'
import { wordFinding } from './comparison-findings.js'
import { reasonText } from './reasons.js'

export function wordVerdicts(verdicts: Verdicts): Judgement {
  const { passed, decided, gate, metrics, unmeasured, allocationChanges, records, shortfall } = verdicts
  const spent: TimeSpent = { records, shortfall, benchmarks: verdicts.benchmarks.length }
  const textOf = (reason: Reason | null): string | null => reason && reasonText(reason, spent)
  const findings = [
    ...verdicts.stored.map(plain),
    ...verdicts.findings.map((each) => wordFinding(each, spent)),
  ]
  const benchmarks = verdicts.benchmarks.map(({ metrics: several, ...benchmark }) => ({
    ...benchmark,
    reason: textOf(benchmark.reason),
    ...(several && { metrics: several.map((result) => ({ ...result, reason: textOf(result.reason) })) }),
  }))
  const worseUnits = new Map<string, string[]>()
  for (const finding of verdicts.findings) {
    const { benchmark = '' } = finding
    if (finding.code === 'ungated-unit')
      worseUnits.set(benchmark, [...(worseUnits.get(benchmark) ?? []), finding.unit])
  }
  const comparison = {
    passed,
    decided,
    metric: metrics.map(({ name }) => name).join(','),
    confidence: 1 - ALPHA,
    warnings: findings.map(({ message }) => message),
    findings,
    benchmarks,
  }
  const outdated = new Set(
    verdicts.benchmarks.flatMap(({ name, reason }) => (reason?.code === 'outdated-build' ? name : [])),
  )
  return { comparison, gate, metrics, unmeasured, allocationChanges, outdated, worseUnits }
}

/** What was stored with a run, and what its benchmarks show. */
export function findingsOfRun({ benchmarks, findings, records = [] }: RecordedSide): Finding[] {
  const spent = { records, shortfall: 1, benchmarks: benchmarks.length }
  const found = benchmarks.flatMap(({ name, replicates }) => [
    ...taskFindings(name, replicates),
    ...errorFindings(name, replicates),
    ...overlapFindings(name, replicates),
  ])
  return [...relevantFindings(findings).map(plain), ...found.map((finding) => wordFinding(finding, spent))]
}

/** A warning for each of the gate's patterns that fits nothing which was judged. */
export function unusedPatterns({ comparison, gate, unmeasured }: Judgement): string[] {
  const unused = gate.unusedPatterns([...comparison.benchmarks.map(({ name }) => name), ...unmeasured])
  return [
    ...unused.thresholds.map((pattern) => `no benchmark is named "${pattern}", so its threshold is unused`),
    ...unused.reportOnly.map((pattern) => `no benchmark is named "${pattern}", so it makes none report-only`),
  ]
}

function plain({ code, benchmark, message }: Finding): Finding {
  return { code, benchmark, message }
}
