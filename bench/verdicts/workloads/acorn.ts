import { parse } from 'acorn'
import { JAVASCRIPT } from '../inputs.js'

export const unit = (): unknown => parse(JAVASCRIPT, { ecmaVersion: 2022, sourceType: 'module' })
