/** Up to this share of the time, the first iteration's own is left out, as MongoDB's tools leave it out. */
const NEGLIGIBLE = 0.05

/** When iterations started, of which only the ends are known. All in milliseconds. */
export function startOfIterations(firstEnd: number, lastEnd: number, firstTotal: number): number {
  return firstTotal > NEGLIGIBLE * (lastEnd - firstEnd) ? firstEnd - firstTotal : firstEnd
}
