// How each resource is named.
import type { Resource } from '../../analysis/resources.js'

/** `noun` follows "the" or "no", and `more` follows "Slower means". */
export const RESOURCE_WORDS: Record<Resource, { noun: string; more: string }> = {
  allocated: { noun: 'allocated bytes', more: 'more bytes allocated a call' },
  retained: { noun: 'retained bytes', more: 'more bytes kept alive a call' },
  cpuTime: { noun: 'CPU time', more: 'more CPU time' },
  peakMemory: { noun: 'peak memory', more: 'a higher peak of memory' },
}
