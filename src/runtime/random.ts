/** Numbers from 0 up to 1 that depend on the seed alone: a counter through MurmurHash3's final mix. */
export function seededRandom(seed: number): () => number {
  let counter = mix(seed ^ mix(seed / 2 ** 32))
  return () => {
    counter = (counter + 0x9e3779b9) | 0
    return mix(counter) / 2 ** 32
  }
}

function mix(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x85ebca6b)
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35)
  return (b ^ (b >>> 16)) >>> 0
}
