// Tells the benchmarks among some files from their helpers, generators, servers and runners.
import { basename, dirname } from 'node:path'
import type { Omission } from '../../../analysis/findings/search.js'
import { isInside } from '../../../runtime/paths.js'
import type { Candidate } from './candidates.js'

/** A name that is enough to take a file that writes for a generator. */
const MAKES_FILES =
  /(^|[^a-z])(gen|generate|generator|make|fixtures?|setup|prepare|seed|download|clean|cleanup)($|[^a-z])/

/** Why each of the files that are no benchmark is left out. */
export function omissionsAmong(candidates: Candidate[]): Map<Candidate, Omission> {
  const omissions = new Map<Candidate, Omission>()
  const imported = new Set(
    candidates.flatMap(({ file, traits }) => traits.imports.filter((other) => other !== file)),
  )
  for (const candidate of candidates) {
    const why = ownOmission(candidate, imported.has(candidate.file))
    if (why !== undefined) omissions.set(candidate, why)
  }
  for (const parent of candidates) {
    const why = omissions.get(parent)
    if (why !== undefined && why !== 'untimed') continue
    const { traits } = parent
    const starts = traits.spawns || traits.computesImports
    if (!starts && why !== undefined) continue
    const named = candidates.filter((other) => other !== parent && names(parent, other))
    if (!starts) {
      // A file that a benchmark names, and does not start, is its input.
      for (const other of named)
        if (!other.traits.usesHarness && other.part === undefined && isRead(parent, other))
          omissions.set(other, 'data')
      continue
    }
    const isListing = traits.listsFolder && !traits.usesHarness && (traits.spawns || !traits.timesItself)
    const listed = candidates.filter(
      ({ file }) => isListing && file !== parent.file && isInside(file, dirname(parent.file)),
    )
    const standsAlone = (child: Candidate): boolean =>
      !omissions.has(child) &&
      (child.traits.usesHarness || !named.includes(child) || !child.traits.readsArguments)
    if (!traits.usesHarness && [...named, ...listed].some(standsAlone)) {
      omissions.set(parent, 'runner')
      continue
    }
    // What only works as a child is measured through its parent.
    const children = [...named, ...listed].filter((child) => !imported.has(child.file))
    if (
      children.some(
        (child) => measures(child) && [undefined, 'helper', 'started'].includes(omissions.get(child)),
      )
    )
      omissions.delete(parent)
    for (const child of named)
      if ((omissions.get(child) ?? 'untimed') === 'untimed' && !child.traits.usesHarness)
        omissions.set(child, 'started')
  }
  return omissions
}

function ownOmission(candidate: Candidate, isImported: boolean): Omission | undefined {
  const { traits, amongData, part } = candidate
  const { usesHarness } = traits
  if (traits.onlyExports) return 'helper'
  if (traits.serves && !usesHarness) return 'server'
  if (isGenerator(candidate)) return 'generator'
  if (isImported && !(traits.guarded && measures(candidate))) return 'helper'
  if (amongData && !usesHarness && part === undefined) return 'data'
  if (traits.foreign) return 'foreign'
  if (traits.hasParent && !traits.spawns) return 'started'
  return measures(candidate) || isVouchedFor(candidate) ? undefined : 'untimed'
}

/** Whether its name or a package script says that a file prepares for benchmarks. */
export function isCalledGenerator({ file, part }: Candidate): boolean {
  return part === 'preparation' || MAKES_FILES.test(basename(file))
}

/** The better the evidence that a file is a benchmark, the more it may write. */
function isGenerator(candidate: Candidate): boolean {
  const { traits, part } = candidate
  const { writing } = traits
  if (part === 'preparation') return !traits.usesHarness || writing !== 'none'
  if (writing === 'none' || traits.importsHarness) return false
  if (traits.usesHarness) return writing === 'files' && isCalledGenerator(candidate)
  if (isVouchedFor(candidate)) return !traits.timesItself && !traits.spawns
  return !traits.timesItself || isCalledGenerator(candidate) || writing === 'files'
}

/** Whether package.json says that a file is the benchmark, and its name says nothing else. */
function isVouchedFor(candidate: Candidate): boolean {
  return candidate.part === 'whole' && !isCalledGenerator(candidate)
}

function measures({ traits }: Candidate): boolean {
  return traits.usesHarness || traits.timesItself
}

/** Whether a text in the code of `parent` is the other file's name, or a path or a command with that name. */
function names({ traits }: Candidate, { file }: Candidate): boolean {
  if (traits.imports.includes(file)) return false
  const name = basename(file)
  const stem = name.replace(/\.\w+$/, '')
  return traits.texts.some(
    (text) =>
      text.split(/[\s/]/).includes(name) || text === `./${stem}` || (traits.computesImports && text === stem),
  )
}

/** Whether a path alone names the other file, unlike a line of help. */
function isRead({ traits }: Candidate, { file }: Candidate): boolean {
  return traits.texts.some((text) => !/\s/.test(text) && basename(text) === basename(file))
}
