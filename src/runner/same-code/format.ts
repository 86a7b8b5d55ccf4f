// What the runner and the watcher in its children agree on.

/** The event on `process` that marks a task's first call, and the one that has the watcher write its log. */
export const WATCH_EVENTS = { calls: 'perfrec:calls', log: 'perfrec:log' } as const
