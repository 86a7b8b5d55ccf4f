import { parse } from 'postcss'
import { CSS } from '../inputs.js'

export const unit = (): unknown => parse(CSS).toString()
