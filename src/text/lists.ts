/** Some items in a sentence: the first few, and how many more there are. */
export function listed(items: string[], most = 3): string {
  return items.slice(0, most).join(', ') + (items.length > most ? ` and ${items.length - most} more` : '')
}

/** As `listed`, for names that may hold commas and spaces. */
export function listedNames(names: string[]): string {
  return listed(names.map((name) => `"${name}"`))
}
