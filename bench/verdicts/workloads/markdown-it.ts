import MarkdownIt from 'markdown-it'
import { MARKDOWN } from '../inputs.js'

const markdown = new MarkdownIt({ html: true })

export const unit = (): unknown => markdown.render(MARKDOWN)
