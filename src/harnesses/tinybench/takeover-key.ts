/**
 * Where a process that `perfrec run` started keeps a function that takes over a Bench class. A baseline may
 * have another version of perfrec installed, so this key and its meaning never change.
 */
export const TAKEOVER: unique symbol = Symbol.for('perfrec.takeover')

export type WithTakeover = { [TAKEOVER]?: (benchClass: { prototype: object }) => void }
