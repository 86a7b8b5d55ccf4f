/** The function behind a proxy, so that the compiler never inlines it: every caller then runs the same code. */
export function neverInlined<Fn extends (...args: never[]) => unknown>(fn: Fn): Fn {
  return new Proxy(fn, {})
}
