import { ALLOCATED } from '../analysis/allocations.js'
import type { BenchmarkComparison, Comparison, Judgement } from '../analysis/comparison.js'
import { hasMoved, type PhaseComparison } from '../analysis/phases.js'
import type { Verdict } from '../analysis/verdict.js'
import { formatBytes, formatChange, formatTime, UNKNOWN } from '../text/units.js'
import type { Block, Cell, Tone } from './blocks.js'
import { causeBlocks } from './cause-view.js'
import { headline } from './headline.js'
import { formatStep, viewOf } from './metric-view.js'

export const VERDICT_TONES: Partial<Record<Verdict, Tone>> = {
  slower: 'bad',
  failed: 'bad',
  faster: 'good',
  inconclusive: 'unsure',
}

export function comparisonBlocks(judgement: Judgement): Block[] {
  const { comparison, allocationChanges } = judgement
  const { benchmarks, metric } = comparison
  const timed = metric !== ALLOCATED
  const counted = timed && benchmarks.some((benchmark) => allocatedOf(benchmark) !== null)
  const header = [
    'benchmark',
    'verdict',
    `base ${metric}`,
    `head ${metric}`,
    'change',
    'interval',
    'processes',
    ...(counted ? ['allocated'] : []),
  ]
  const rows = benchmarks.map((benchmark) => [
    ...rowOf(benchmark, metric),
    ...(counted ? [allocationCell(benchmark, allocationChanges?.has(benchmark.name) === true)] : []),
  ])
  const stories = timed ? benchmarks.flatMap(phaseStory) : []
  const items = [...comparison.warnings, ...stories, ...remarksOn(benchmarks)]
  return [
    { kind: 'text', ...headline(judgement) },
    { kind: 'table', header, textColumns: 2, rows },
    ...causeBlocks(judgement),
    ...usageTable(benchmarks),
    ...(items.length === 0 ? [] : [{ kind: 'list', items } as const]),
    { kind: 'text', text: legend(comparison), tone: 'quiet' },
  ]
}

function rowOf(
  { name, verdict, ratio, low, high, sameCode, base, head }: BenchmarkComparison,
  metric: string,
): Cell[] {
  const { format } = viewOf(metric)
  const tone = VERDICT_TONES[verdict]
  // The ratio of two medians is not the change that ranks or Welch's t estimate, and a row must add up.
  const [before = null, measured = null] = [base?.value, head?.value]
  const after = ratio !== null && before && measured !== 0 ? before * ratio : measured
  const hasZero = (before === 0) !== (after === 0)
  return [
    name,
    { text: verdict, tone },
    format(before),
    format(after),
    { text: sameCode ? 'same code' : formatStep(before, after, ratio), tone },
    low === null || hasZero ? UNKNOWN : `${formatChange(low)} to ${formatChange(high)}`,
    `${base?.processes ?? 0} / ${head?.processes ?? 0}`,
  ]
}

function allocatedOf({ base, head }: BenchmarkComparison): number | null {
  return (head ?? base)?.allocated ?? null
}

/** The head's bytes a call, and the base's too where they clearly changed. */
function allocationCell(benchmark: BenchmarkComparison, changed: boolean): Cell {
  const [before, after] = [benchmark.base?.allocated ?? null, allocatedOf(benchmark)]
  if (!changed || before === null || after === null) return formatBytes(after)
  const change = before && after ? ` (${formatChange(after / before)})` : ''
  return {
    text: `${formatBytes(before)} → ${formatBytes(after)}${change}`,
    tone: after > before ? 'unsure' : 'good',
  }
}

function usageTable(benchmarks: BenchmarkComparison[]): Block[] {
  const rows = benchmarks
    .filter(({ base, head }) => (head ?? base)?.cpuTime !== undefined)
    .map(({ name, base, head }) => [
      name,
      ...[base, head].map((side) => formatTime(side?.cpuTime ?? null)),
      ...[base, head].map((side) => formatBytes(side?.peakMemory ?? null)),
    ])
  const header = ['command', 'base CPU', 'head CPU', 'base memory', 'head memory']
  return rows.length === 0 ? [] : [{ kind: 'table', header, textColumns: 1, rows }]
}

/** Names the phases that moved, as in "checkout +12%: query +31%, the rest unchanged". */
function phaseStory({ name, verdict, ratio, phases, rest }: BenchmarkComparison): string[] {
  if (phases.length === 0 || ratio === null) return []
  const lead = `${name} ${formatChange(ratio)}`
  const change = (phase: PhaseComparison): string =>
    `${phase.name} ${phase.ratio === null ? phase.verdict : formatChange(phase.ratio)}`
  if (rest === null)
    return verdict === 'unchanged'
      ? []
      : [`${lead}: no phase is settled; the largest difference is ${change(phases[0])}`]
  const ending =
    rest.verdict === 'inconclusive' && rest.ratio !== null
      ? `${change(rest)} (not settled)`
      : hasMoved(rest)
        ? change(rest)
        : `the rest ${rest.verdict}`
  return [`${lead}: ${phases.filter(hasMoved).map(change).join(', ')}, ${ending}`]
}

/** Each remark once, after the names that it applies to. */
function remarksOn(benchmarks: BenchmarkComparison[]): string[] {
  const names = new Map<string, string[]>()
  for (const { name, reason, base } of benchmarks) {
    const remarks = [reason, base?.incomplete && 'the base is incomplete']
    for (const remark of remarks) if (remark) names.set(remark, [...(names.get(remark) ?? []), name])
  }
  return [...names].map(
    ([remark, all]) => `${all.length > 4 ? `${all.length} benchmarks` : all.join(', ')}: ${remark}`,
  )
}

function legend({ benchmarks, confidence, metric }: Comparison): string {
  const [{ threshold, band }] = benchmarks
  const limits = benchmarks.every((benchmark) => benchmark.threshold === threshold)
    ? `Threshold ${threshold}%; unchanged means within ${band}%.`
    : 'Thresholds differ by benchmark; unchanged means within a point more than its own.'
  const meaning = metric === ALLOCATED ? 'Slower means more bytes allocated a call. ' : ''
  const intervals = `${meaning}${limits} All intervals hold together with ${confidence * 100}% confidence.`
  if (!benchmarks.some(({ sameCode }) => sameCode)) return intervals
  const same =
    'Benchmarks that ran the same code on both sides got only a short check; --measure-all measures them in full.'
  return benchmarks.some(({ low }) => low !== null) ? `${intervals} ${same}` : same
}
