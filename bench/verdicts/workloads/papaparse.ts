import Papa from 'papaparse'
import { CSV } from '../inputs.js'

export const unit = (): unknown => Papa.parse(CSV, { header: true, dynamicTyping: true })
