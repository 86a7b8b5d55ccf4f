/** How a process ended, where it did not end well. */
export type Exit =
  | { kind: 'code'; code: number }
  | { kind: 'signal'; signal: string }
  | { kind: 'not-started'; message: string }
