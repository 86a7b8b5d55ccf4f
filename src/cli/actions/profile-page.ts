// The page with the flame graphs, which `perfrec run --profile` leaves in the run's folder.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { GateSettings } from '../../config/settings.js'
import { listProfiles, PROFILE_PAGE } from '../../recordings/find-files.js'
import type { Outcome } from '../../runner/outcome.js'
import { messageOf } from '../../runtime/errors.js'
import { printable } from '../../text/printable.js'
import { warn } from '../output.js'
import { pageFor, writePage } from './report.js'

/** Writes what `perfrec report` would, where the run has profiles. A failure is a warning, since the result stands. */
export async function writeProfilePage(
  { kind, folder }: Outcome & { folder: string },
  settings: GateSettings,
): Promise<void> {
  if (!existsSync(folder) || (await listProfiles(folder, false)).length === 0) return
  // The run has given the warnings already.
  const pageOf = (...sides: string[]): Promise<string> =>
    pageFor(
      sides.map((side) => join(folder, side)),
      settings,
      () => {},
    )
  const out = join(folder, PROFILE_PAGE)
  try {
    // Sides with nothing to compare still have the head's profiles.
    writePage(
      out,
      await (kind === 'summary' ? pageOf('') : pageOf('base', 'head').catch(() => pageOf('head'))),
    )
    process.stderr.write(`perfrec: the flame graphs are in ${printable(out)}\n`)
  } catch (error) {
    warn(`no page with flame graphs: ${messageOf(error)}`)
  }
}
