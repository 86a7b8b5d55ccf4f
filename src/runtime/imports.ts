// Reads JavaScript and TypeScript without running it. A tokenizer does for both, and accepts any syntax.
import jsTokens from 'js-tokens'

/** The code with a space in place of each comment. */
export function withoutComments(code: string): string {
  return Array.from(jsTokens(code), ({ type, value }) => (type.endsWith('Comment') ? ' ' : value)).join('')
}

/** The specifiers that some code imports, exports from or requires. */
export function importsIn(code: string): string[] {
  const tokens = [...jsTokens(code)].filter(({ type }) => !/Comment|WhiteSpace|LineTerminator/.test(type))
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
