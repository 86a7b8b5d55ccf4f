// A harness that compiles modules itself leaves their source maps out, except in a process that is profiled.

/** The variable that is set in such a process. */
export const KEEP_MAPS = 'PERFREC_KEEP_MAPS'

/** Puts a line before compiled code, and after it an inline source map that allows for that line. */
export function withSourceMap(line: string, code: string, map: Uint8Array): string {
  const given = JSON.parse(Buffer.from(map).toString()) as { mappings: string }
  const shifted = Buffer.from(JSON.stringify({ ...given, mappings: `;${given.mappings}` }))
  return `${line}\n${code}\n//# sourceMappingURL=data:application/json;base64,${shifted.toString('base64')}`
}
