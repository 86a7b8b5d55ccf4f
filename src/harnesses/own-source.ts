let count = 0

/** Code with a comment that no other has, so that V8 compiles it anew and shares no feedback with its like. */
export function ownSource(code: string): string {
  return `// ${++count}\n${code}`
}
