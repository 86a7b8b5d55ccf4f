import { readFileSync } from 'node:fs'
import { arch, availableParallelism, cpus, platform, totalmem } from 'node:os'
import { gitCommit } from '../runtime/git-commit.js'
import { currentRuntime } from '../runtime/identity.js'
import { uniqueId } from '../runtime/ids.js'
import { isGranted } from '../runtime/permissions.js'
import { startOf } from '../runtime/process-status.js'
import { pairFields } from '../runtime/run-variables.js'
import { type Document, isDocument } from './documents.js'

/** The version of what perfrec adds to FTDC. It rises only when an older reader would misread a file. */
export const FORMAT_VERSION = 1

/** The one key of a type 0 document that is a note: it replaces no metadata and ends no chunk. */
export const NOTE_KEY = 'perfrecNote'

let machine: Document | undefined

/** The `perfrec` field of a new recording's metadata. */
export function describeRecording(): Document {
  machine ??= describeMachine()
  return {
    formatVersion: FORMAT_VERSION,
    recording: uniqueId(),
    process: `${process.pid}-${processStart()}`,
    runtime: currentRuntime(),
    machine,
    git: gitCommit(process.cwd()),
    ...pairFields(),
  }
}

/** With the process's id, this is the same in all its threads, and in no other process. */
function processStart(): string {
  // Deno and Bun give each thread a time origin of its own, so there the system is asked, where it tells.
  const ticks = currentRuntime().name === 'node' ? undefined : startOf(process.pid)
  try {
    if (ticks !== undefined)
      return `${ticks}-${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').slice(0, 8)}`
  } catch {
    // Ticks since the boot could be those of another machine's process.
  }
  return Math.round(performance.timeOrigin * 1000).toString(36)
}

function describeMachine(): Document {
  const cores = isGranted({ name: 'sys', kind: 'cpus' }) ? cpus() : undefined
  return {
    platform: platform(),
    arch: arch(),
    cpu: cores?.[0]?.model.trim(),
    cores: cores?.length ?? availableParallelism(),
    memory: isGranted({ name: 'sys', kind: 'systemMemoryInfo' }) ? totalmem() : undefined,
  }
}

/** The `perfrec` field of some metadata; there is none in another writer's file. */
export function ownFields(metadata: Document | undefined): Document | undefined {
  return isDocument(metadata?.perfrec) ? metadata.perfrec : undefined
}

/** Lays new fields over old ones, and likewise within `perfrec`. */
export function mergeMetadata(old: Document, fields: Document): Document {
  return { ...old, ...fields, perfrec: { ...ownFields(old), ...ownFields(fields) } }
}
