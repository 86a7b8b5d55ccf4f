import { benchmark } from '../tasks.js'
import { parse } from './parse.js'

await benchmark(parse)
