let count = 0

/** Code with a comment that no other has, so that V8 compiles it anew and shares no feedback with its like. */
export function ownSource(code: string): string {
  return `// ${++count}\n${code}`
}

/** Whether V8's text of a generated function is one of those. */
export function isOwnSource(text: string): boolean {
  return /^\(function anonymous\([^)]*\) \{\s*\/\/ \d+\n/.test(text)
}
