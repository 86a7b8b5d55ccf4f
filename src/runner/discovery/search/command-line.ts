// Splits a package script's text into commands and words, as far as a POSIX shell's reading needs no running.

export interface SimpleCommand {
  /** As it was written. */
  text: string
  /** Without quotes and redirections. A word that the shell would have to expand is left out. */
  words: string[]
}

const WORD = /(?:'[^']*'|"(?:\\.|[^"\\])*"|\$\([^)]*\)|`[^`]*`|\\.|[^\s;&|()<>'"])+/.source
const PIECE = new RegExp(`(?<redirection>[\\d&]?[<>]+&?\\s*${WORD})|(?<word>${WORD})|[;&|()\\n]`, 'g')

/** The commands of a line, in order. A subshell's parentheses are commands of one word. */
export function commandsIn(line: string): SimpleCommand[] {
  const commands: SimpleCommand[] = []
  let words: string[] = []
  let start = 0
  for (const { 0: piece, index, groups } of `${line}\n`.matchAll(PIECE)) {
    if (groups?.redirection !== undefined) continue
    if (groups?.word !== undefined) {
      if (!/[$`]/.test(piece.replace(/'[^']*'|\\./g, ''))) words.push(unquoted(piece))
      continue
    }
    if (words.length > 0) commands.push({ text: line.slice(start, index).trim(), words })
    if ('()'.includes(piece)) commands.push({ text: piece, words: [piece] })
    words = []
    start = index + 1
  }
  return commands
}

function unquoted(word: string): string {
  return word.replace(
    /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/g,
    (_, single?: string, double?: string, escaped?: string) =>
      single ?? double?.replace(/\\(["\\$`])/g, '$1') ?? escaped ?? '',
  )
}
