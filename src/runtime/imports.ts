// Reads JavaScript and TypeScript without running it. A tokenizer does for both, and accepts any syntax.
import jsTokens, { type Token } from 'js-tokens'

/** The code with a space in place of each comment. */
export function withoutComments(code: string): string {
  return Array.from(jsTokens(code), ({ type, value }) => (type.endsWith('Comment') ? ' ' : value)).join('')
}

/** The tokens of some code, without comments and layout. They end at a literal that is too long for the tokenizer. */
export function tokensOf(code: string): Token[] {
  const tokens: Token[] = []
  try {
    for (const token of jsTokens(code))
      if (!/Comment|WhiteSpace|LineTerminator/.test(token.type)) tokens.push(token)
  } catch (error) {
    if (!(error instanceof RangeError)) throw error
  }
  return tokens
}

/** The specifiers that some code imports, exports from or requires. */
export function importsIn(code: string): string[] {
  const tokens = tokensOf(code)
  return tokens.flatMap(({ type, value }, i) => {
    if (type !== 'StringLiteral' && type !== 'NoSubstitutionTemplate') return []
    const isArgument = tokens[i - 1]?.value === '('
    const keyword = tokens[i - (isArgument ? 2 : 1)]?.value ?? ''
    return (isArgument ? /^import$|require$/i : /^(import|from)$/).test(keyword) ? [value.slice(1, -1)] : []
  })
}

/** A specifier without its subpath. */
export function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
}
