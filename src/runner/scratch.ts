// A run's temporary folder.
import {
  lstatSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { hostname, tmpdir } from 'node:os'
import { join } from 'node:path'
import type { RunFinding } from '../analysis/findings/run.js'
import { codeOf, messageOf } from '../runtime/errors.js'
import { onExit } from '../runtime/exit.js'
import { isInside, realPath } from '../runtime/paths.js'

const PREFIX = 'perfrec-'

/** The file that says which process a folder belongs to. */
const OWNER = 'owner.json'

/** The file that lists the run's temporary folders elsewhere, each with the number of its inode. */
const OTHERS = 'others.json'

export class Scratch {
  readonly path: string = realPath(mkdtempSync(join(tmpdir(), PREFIX)))
  private readonly forgetExit: () => void = onExit(() => void discardAll(this.path))
  private readonly others: string[] = []

  /** It also removes the folders of runs that were killed. */
  constructor() {
    writeFileSync(join(this.path, OWNER), JSON.stringify({ pid: process.pid, among: processSpace() }))
    for (const folder of abandonedFolders()) discardAll(folder)
  }

  /** Takes another folder, to remove with this one. */
  add(folder: string): void {
    this.others.push(folder)
    writeFileSync(
      join(this.path, OTHERS),
      JSON.stringify(this.others.map((each) => [each, lstatSync(each).ino])),
    )
  }

  holds(path: string): boolean {
    return [this.path, ...this.others].some((folder) => isInside(path, folder))
  }

  /** Removes the folders, and returns a finding for each that it could not. */
  remove(): RunFinding[] {
    this.forgetExit()
    return discardAll(this.path)
  }
}

function discardAll(scratch: string): RunFinding[] {
  return [...othersOf(scratch), scratch].flatMap((folder) => {
    const message = discard(folder)
    return message === undefined ? [] : { code: 'clean-up-failed', folder, message }
  })
}

/** A folder that has since been replaced by another of its name is left out. */
function othersOf(scratch: string): string[] {
  try {
    const others: [string, number][] = JSON.parse(readFileSync(join(scratch, OTHERS), 'utf8'))
    return others.flatMap(([folder, inode]) =>
      lstatSync(folder, { throwIfNoEntry: false })?.ino === inode ? folder : [],
    )
  } catch {
    return []
  }
}

/** Removes a temporary folder. It returns the error in place of throwing it, since no verdict depends on that. */
export function discard(folder: string): string | undefined {
  try {
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 })
    return undefined
  } catch (error) {
    return messageOf(error)
  }
}

function abandonedFolders(): string[] {
  try {
    const names = readdirSync(tmpdir()).filter((name) => name.startsWith(PREFIX))
    return names.map((name) => join(tmpdir(), name)).filter(isAbandoned)
  } catch {
    return []
  }
}

/** Whether a folder is this user's, and belongs to a process that has ended. */
function isAbandoned(folder: string): boolean {
  try {
    const stats = lstatSync(folder)
    if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return false
    const { pid, among } = JSON.parse(readFileSync(join(folder, OWNER), 'utf8'))
    return among === processSpace() && pid > 0 && !process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'ESRCH'
  }
}

/** What process ids are unique in. Containers may share a temporary folder, and even a host name. */
function processSpace(): string {
  try {
    return `${hostname()} ${readlinkSync('/proc/self/ns/pid')}`
  } catch {
    return hostname()
  }
}
