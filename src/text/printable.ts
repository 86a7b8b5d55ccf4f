/** Spells out the characters that would move the cursor, start an escape sequence or turn the text around. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu, (character) => {
    const short = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }[character]
    return short ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`
  })
}

/** Whether a line would be taken for a command by GitHub Actions, which skips white space before the two colons. */
export function startsCommand(text: string): boolean {
  return /^\s*::/.test(text)
}

/** As `printable`, for text that starts a line. A backslash keeps it from being a command. */
export function printableLine(text: string): string {
  const line = printable(text)
  return startsCommand(line) ? line.replace('::', '\\::') : line
}
