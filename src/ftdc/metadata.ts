import { arch, cpus, platform, totalmem } from 'node:os'
import { type Document, isDocument } from './documents.js'
import { gitCommit } from './git-commit.js'
import { pairFields } from './supervision.js'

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
    recording: Math.random().toString(36).slice(2),
    // The same in every thread of a process, and in no other process.
    process: `${process.pid}-${Math.round(performance.timeOrigin * 1000).toString(36)}`,
    runtime: { name: 'node', version: process.versions.node, v8: process.versions.v8 },
    machine,
    git: gitCommit(process.cwd()),
    ...pairFields(),
  }
}

function describeMachine(): Document {
  const cores = cpus()
  return {
    platform: platform(),
    arch: arch(),
    cpu: cores[0]?.model.trim(),
    cores: cores.length,
    memory: totalmem(),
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
