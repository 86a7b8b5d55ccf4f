import { type Options, type Program, parse, type Token } from 'acorn'

/** Parses the text of a script that V8 ran, as a module or else as CommonJS. It throws where it is neither. */
export function parseScript(code: string, withTokens: boolean): { program: Program; tokens: Token[] } {
  const parseAs = (sourceType: Options['sourceType']): ReturnType<typeof parseScript> => {
    const tokens: Token[] = []
    const options = { sourceType, onToken: withTokens ? tokens : undefined, allowReturnOutsideFunction: true }
    return { program: parse(code, { ecmaVersion: 'latest', ...options }), tokens }
  }
  try {
    return parseAs('module')
  } catch {
    return parseAs('script')
  }
}
