// Written out because @stdlib's t quantile and beta function, which agree to 1e-7, take 223 packages and 170 ms to load.

/** Past this many degrees of freedom, Student's t and the normal distribution agree to four digits. */
const NEARLY_NORMAL = 1e5

/** The value that Student's t exceeds in size with probability `alpha`. Infinite freedom gives the normal's. */
export function studentCritical(alpha: number, freedom: number): number {
  const v = Math.min(freedom, NEARLY_NORMAL)
  let low = 0
  let high = 2
  while (studentTail(high, v) > alpha) high *= 2
  while (high - low > 1e-7 * high) {
    const middle = (low + high) / 2
    if (studentTail(middle, v) > alpha) low = middle
    else high = middle
  }
  return high
}

function studentTail(t: number, freedom: number): number {
  return incompleteBeta(freedom / (freedom + t * t), freedom / 2, 0.5)
}

/** The regularized incomplete beta function, from its continued fraction by Lentz's method. */
export function incompleteBeta(x: number, a: number, b: number): number {
  if (x <= 0) return 0
  if (x > (a + 1) / (a + b + 2)) return 1 - incompleteBeta(1 - x, b, a)
  const front =
    Math.exp(a * Math.log(x) + b * Math.log1p(-x) + logGamma(a + b) - logGamma(a) - logGamma(b)) / a
  let fraction = 1
  let c = 1
  let d = 0
  for (let step = 1; step < 100_000; step++) {
    const m = Math.floor(step / 2)
    const top = step % 2 === 0 ? m * (b - m) : -(a + m) * (a + b + m)
    const term = (top * x) / ((a + step - 1) * (a + step))
    d = 1 / (1 + term * d || 1e-300)
    c = 1 + term / c || 1e-300
    fraction *= c * d
    if (Math.abs(c * d - 1) < 1e-13) break
  }
  return front / fraction
}

/** By Stirling's series, after stepping up to where that is accurate. */
function logGamma(x: number): number {
  if (x < 15) return logGamma(x + 1) - Math.log(x)
  const series = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5)
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series
}
