// What a run can find while it records, by code. docs/findings.md lists the codes, which never change.
import type { Exit } from '../../runtime/exits.js'
import type { Bearing, FindingOf } from './stored.js'

/** Why a script, a task or a command did not do its part. `error` is the first line of one that it printed. */
export type Failure =
  | { kind: 'exit'; exit: Exit; error?: string }
  | { kind: 'left-early' | 'printed-error'; error?: string }
  | { kind: 'threw'; message: string }
  | { kind: 'unsettled-promise'; exit: Exit }
  | { kind: 'out-of-memory' }
  /** A script is `idle` where it had printed nothing and hardly run. */
  | { kind: 'hung'; timeoutMs: number; idle: boolean; error?: string }
  | { kind: 'overdue'; timeoutMs: number }
  | { kind: 'prepare'; failure: Failure }
  /** A server that ended did so before it listened, or while it served a `request`. */
  | { kind: 'server-ended'; exit: Exit; request?: string; error?: string }
  /** `bound` has the addresses that it listens on in place of the `port`. */
  | { kind: 'not-listening'; port: number; timeoutMs: number; bound?: string[]; error?: string }
  | { kind: 'no-answer'; request: string; why: string; error?: string }
  | { kind: 'no-figures' }
  | { kind: 'not-rewritten'; file: string }
  | { kind: 'launcher'; harness: string; message: string }

/** How to get a build's `output`: by this `command`, where one is known. */
export interface BuildAdvice {
  output: string
  command?: string
}

/** Ignored files that the baseline lacks: those that a build makes, and the data to `copy`. */
export interface LackingFiles {
  files: string[]
  build?: BuildAdvice
  copy: string[]
}

/** What would let the baseline run a script. */
export type Remedy =
  | { kind: 'ignored-files'; lack: LackingFiles }
  | { kind: 'borrow-package'; name: string }
  | { kind: 'add-packages'; names: string[] }
  | { kind: 'copy-file'; file: string }
  | { kind: 'import-by-name'; release: string; file: string }
  | { kind: 'split-script' | 'prepare' }

/** Why a program has nothing to measure. One that is `endless` was still at work when its time ran out. */
export type Idleness =
  | { kind: 'other-harness'; harness: string }
  | { kind: 'other-runtime'; command: string }
  | { kind: 'endless'; timeoutMs: number }
  | { kind: 'no-task' | 'no-benchmark' | 'no-figure' }

/** A printed line that may report a benchmark: it has `several` figures, a `number` with two readings, and so on. */
export interface UnreadLine {
  line: string
  why: 'several' | 'number' | 'no-unit' | 'not-finite' | 'too-many'
}

/** What a task's call has started and not waited for. */
export type PendingWork = 'promise' | 'timer'

type OfScript<Details = unknown> = { script: string } & Details

export interface RunDetails {
  // What is not measured.
  'nothing-to-measure': OfScript<{ why: Idleness; failure?: Failure; harnesses: string[] }>
  'harness-in-process': OfScript<{ file?: string }>
  'harness-in-thread': OfScript
  'recorder-beside-tasks': OfScript<{ names: string[] }>
  'own-gate': OfScript<{ failure: Failure }>
  'printed-error': OfScript<{ failure: Failure }>
  'never-run': OfScript<{ names: string[] }>
  'cut-short': OfScript<{ names: string[] }>
  'not-added': OfScript<{ names: string[] }>
  /** A `recording` is stored all the same, under another name for each process. */
  'unstable-name': OfScript<{ of: 'task' | 'recording' | 'figure' }>
  'ambiguous-line': OfScript<{ why: UnreadLine['why']; lines: string[] }>
  'command-names-head': { command: string }
  'fails-after-others': OfScript<{ side: 'base' | 'head'; failure: Failure }>

  // What a task's timing leaves out.
  'pending-work': { work: PendingWork }
  'no-project-code': unknown
  'edit-before-timing': OfScript<{ functions: string[] }>
  'hook-not-run': OfScript<{ names: string[] }>
  'measured-as-written': { side: 'base' | 'head'; failure: Failure }

  // What may not be the code under test.
  'stale-build': OfScript<{ source: string; build: BuildAdvice }>
  'stale-copy': OfScript<{ file: string; command: string }>
  /** `file` is the lock file or the manifest that asks for the `wanted` version. */
  'stale-install': OfScript<{
    side: 'base' | 'head'
    name: string
    version: string
    wanted: string
    file: string
    command: string
  }>
  /** `command` builds the project, where one is known. */
  'settings-not-applied': OfScript<{ file: string; key?: string; command?: string }>
  'stale-submodule': OfScript<{ folder: string }>
  'release-not-loaded': OfScript<{ release: string }>
  /** `commit` is the baseline's, where only that has the pointer. */
  'lfs-pointer': OfScript<{ file: string; commit?: string }>
  'base-ahead': { against: string; commits: number }
  /** `shared` are files and addresses. With `apart`, the sides are never alive together. */
  'sides-share': OfScript<{ shared: string[]; apart: boolean }>
  /** `base` and `head` are the bytes of the `files` that a server changes. */
  'data-differs': OfScript<{ files: string[]; base: number; head: number }>
  'needs-build': OfScript<{ command: string }>
  'base-fails': OfScript<{ remedy: Remedy }>
  'base-lacks-files': OfScript<{ lack: LackingFiles }>
  'base-loads-head-file': { file: string }
  'base-has-head-copy': { file: string }
  /** `setup` is the command that would give the baseline packages of its own. */
  'base-may-run-head-code': { evidence: string; setup?: string }

  // What may not be the same benchmark on both sides.
  'new-script': OfScript<{ comparedWith?: string }>
  'script-differs': OfScript<{ files: string[]; sameScripts: boolean }>
  'maybe-renamed': OfScript<{ lost: string[]; gained: string[]; sameScripts: boolean }>
  'matched-by-position': OfScript<{ pairs: [head: string, base: string][] }>
  'repeated-names': OfScript<{ names: string[]; sameScripts: boolean }>

  // The run itself.
  /** `script` is absent where it is not known which one wrote the files. */
  'files-overwritten': { script?: string; inBase: boolean; files: string[]; keptIn?: string }
  'untested-harness': { harness: string; version: string; newest: number }
  'nothing-ranked': { why: 'no-rivals' | 'failures' }
  'queue-grows': { side?: 'base' | 'head'; rate: number }
  'clock-floor': unknown
  'import-getters': OfScript
  'profiling-failed': { why: ProfilingProblem }
  'clean-up-failed': { folder: string; message: string }
}

export type ProfilingProblem =
  | { kind: 'failure'; side: 'base' | 'head'; failure: Failure }
  | { kind: 'error'; message: string }
  | { kind: 'not-reached' }

export type RunFinding = FindingOf<RunDetails> & Bearing
