import { marked } from 'marked'
import { MARKDOWN } from '../inputs.js'

export const unit = (): unknown => marked.parse(MARKDOWN)
