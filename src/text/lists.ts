/** Some items in a sentence: the first few, and how many more there are. */
export function listed(items: string[], most = 3): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '')
}

/** As `listed`, for names that may hold commas and spaces. */
export function listedNames(names: string[]): string {
  return listed(names.map((name) => `"${name}"`))
}

/** How often each label occurs, as in "2 slower, 1 failed". */
export function counted(labels: string[]): string {
  const counts = new Map<string, number>()
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1)
  return [...counts].map(([label, count]) => `${count} ${label}`).join(', ')
}
