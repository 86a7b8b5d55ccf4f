// Tells from a script's code whether it makes or deletes files for their own sake, as a generator of fixtures does.
import { extentAt, namesOf, shapeOf, textsOf, type Word } from './statements.js'

/** `incidental` writes go nowhere, go to a temporary folder, or store the script's results. */
export type Writing = 'none' | 'incidental' | 'files'

const WRITES =
  /^((write|append|output)(File|Json|JSON)|createWriteStream|copyFile|cp|rename|symlink|truncate)(Sync)?$/
const DELETES = /^(rm|rmdir|unlink|rimraf|emptyDir)(Sync)?$|^(remove|delete)Sync$/
const FILE_PACKAGES = /^(node:)?(fs|fs\/promises|fs-extra|graceful-fs|rimraf|del|shelljs|zx)$/
const SHELL_WRITE = /(^|&& |; )(rm|cp|mv|curl|wget|tar|unzip|dd|git (clone|checkout|clean|reset))( |$)/

const NOWHERE = /\/dev\/(null|std)|devNull|\bNUL\b|\bstd(out|err)\b|^[12] $|mkdtemp/
const RESULTS = /result|report|timing|\.(cpuprofile|heapsnapshot)/i
const INPUTS = /fixture|corpus/i
const DURATION =
  /\b(performance \. (now|measure|getEntries\w*)|hrtime) |Date (\. now )?\( \) (\. getTime \( \) )?- /

/** How the code `words` writes. `packages` are those that it imports. */
export function writingOf(words: Word[], packages: string[]): Writing {
  const usesShell = packages.some((name) => /child_process|execa|zx/.test(name))
  if (usesShell && textsOf(words).some((text) => SHELL_WRITE.test(text))) return 'files'
  if (!packages.some((name) => FILE_PACKAGES.test(name))) return 'none'
  const calls = words.flatMap(({ kind, value }, i) => {
    if (kind !== 'name' || words[i + 1]?.value !== '(' || words[i - 1]?.value === 'function') return []
    const name = value === 'sync' ? (words[i - 2]?.value ?? '') : value
    if (!WRITES.test(name) && !DELETES.test(name) && !/^open(Sync)?$/.test(name)) return []
    const target = extentAt(words, i + 2, ',')
    const content = extentAt(words, i + 2).slice(target.length + 1)
    return name.startsWith('open') && !/^[wa]/.test(textsOf(content)[0] ?? '')
      ? []
      : { name, target, content }
  })
  if (calls.length === 0) return 'none'
  const values = valuesOf(words)
  const cleansUp = calls.some(({ name }) => DELETES.test(name))
  const isIncidental = ({ target, content }: (typeof calls)[number]): boolean => {
    const place = originOf(target, values)
      .map(({ value }) => `${value} `)
      .join('')
    if (NOWHERE.test(place) || (cleansUp && /tmpdir|\/tmp\b/.test(place))) return true
    return !INPUTS.test(place) && (RESULTS.test(place) || DURATION.test(shapeOf(originOf(content, values))))
  }
  return calls.every(isIncidental) ? 'incidental' : 'files'
}

/** The expressions that each name gets its value from: those assigned or added to it, and those that it returns. */
function valuesOf(words: Word[]): Map<string, Word[][]> {
  const values = new Map<string, Word[][]>()
  for (const [i, { kind, value: name }] of words.entries()) {
    if (kind !== 'name' || words[i - 1]?.value === '.') continue
    const isFunction = words[i - 1]?.value === 'function'
    const lead = /^\S+ (\. \S+ |\[ [^\]]*\] )*(\+?= |\. (push|set) \( )|^\S+ (: [^=;,)]*= |of )/.exec(
      shapeOf(words.slice(i, i + 12)),
    )
    if (!isFunction && lead === null) continue
    const value = extentAt(words, i + (isFunction ? 0 : (lead?.[0].trim().split(' ').length ?? 0)))
    const hasBody = isFunction || /=> \{ |\bfunction /.test(shapeOf(value))
    const returned = value.flatMap((word, at) => (word.value === 'return' ? [extentAt(value, at + 1)] : []))
    values.set(name, [...(values.get(name) ?? []), ...(hasBody ? returned : [value])])
  }
  return values
}

/** An expression, with all those that its names get their values from. */
function originOf(expression: Word[], values: Map<string, Word[][]>): Word[] {
  const parts = new Set([expression])
  for (const part of parts)
    for (const name of namesOf(part)) for (const value of values.get(name) ?? []) parts.add(value)
  return [...parts].flat()
}
