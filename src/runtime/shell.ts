/** Text as one word of a command that the user is told to type. */
export function shellWord(text: string): string {
  if (/^[\w@%+=:,./-]+$/.test(text)) return text
  if (process.platform === 'win32') return `"${text.replaceAll('"', '\\"')}"`
  return /["$`\\!]/.test(text) ? `'${text.replaceAll("'", `'\\''`)}'` : `"${text}"`
}
