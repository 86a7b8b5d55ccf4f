type Pair = [key: string, value: unknown]

/**
 * The document whose metrics have these paths, in this order. It is a list of pairs, which a writer takes
 * like a Map and which can hold a key twice. Dots make levels wherever that keeps the order.
 */
export function nest(pairs: Pair[], depth = 0): Iterable<Pair> | unknown[] {
  const heads = pairs.map(([path]) => path.split('.', 1)[0])
  const runs = new Map<string, number>()
  for (const [i, head] of heads.entries())
    if (head !== heads[i - 1]) runs.set(head, (runs.get(head) ?? 0) + 1)
  const nested: Pair[] = []
  for (let start = 0, end = 1; start < pairs.length; start = end++) {
    const head = heads[start]
    while (heads[end] === head) end++
    const run = pairs.slice(start, end)
    if (depth > 50 || runs.get(head) !== 1 || run.some(([path]) => path === head))
      for (const pair of run) nested.push(pair)
    else
      nested.push([
        head,
        nest(
          run.map(([path, value]) => [path.slice(head.length + 1), value]),
          depth + 1,
        ),
      ])
  }
  if (depth > 0 && nested.every(([key], i) => key === String(i))) return nested.map(([, value]) => value)
  return { [Symbol.iterator]: () => nested.values() }
}

/** Takes off the `#2` that `export` puts after a path that a sample has twice. */
export function withDuplicates(pairs: Pair[]): Pair[] {
  if (!pairs.some(([path]) => path.includes('#'))) return pairs
  const paths = new Set(pairs.map(([path]) => path))
  return pairs.map(([path, value]) => {
    const plain = path.replace(/#([2-9]|\d\d+)$/, '')
    return [paths.has(plain) ? plain : path, value]
  })
}
