import type { Replicate } from './measurements.js'

/** Why these recordings are incomplete, where they are. */
export function lossOf(replicates: Replicate[]): string | undefined {
  if (!replicates.some(({ measurements }) => measurements.incomplete)) return undefined
  return 'it never ended, or a part of it is lost'
}
