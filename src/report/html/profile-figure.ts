import type { LoneProfile } from '../../analysis/causes/types.js'
import type { HtmlValue } from '../../text/html.js'
import { profileBlocks } from '../profile-view.js'
import { flameOf } from './flame-frames.js'
import { blockHtml, type Page } from './page.js'

/** A benchmark's flame graph and top functions, where it has a profile. */
export function profileHtml(page: Page, name: string, profile: LoneProfile | undefined): HtmlValue {
  if (profile === undefined) return []
  const { tree, topFunctions } = profile
  return [page.flame(flameOf(tree, [], true)), profileBlocks([{ name, topFunctions }]).map(blockHtml)]
}
