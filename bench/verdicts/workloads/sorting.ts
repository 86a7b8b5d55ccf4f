let seed = 1
const numbers = Array.from({ length: 24 }, () => {
  seed = (seed * 48271) % 2147483647
  return seed / 2147483647
})

export const unit = (): unknown => numbers.toSorted((a, b) => a - b)
