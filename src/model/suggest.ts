const MAX_NAME_LENGTH = 64

/**
 * Finds the name closest to a misspelled one, for "Did you mean" hints: `prcie` gives `price`. Returns
 * `undefined` if none is close enough.
 */
export function suggest(input: string, names: Iterable<string>): string | undefined {
  if (input.length > MAX_NAME_LENGTH) return undefined
  const typed = input.toLowerCase()
  let nearest: string | undefined
  let bestDistance = Math.max(1, Math.floor(typed.length / 3)) + 1
  for (const name of names) {
    if (Math.abs(name.length - typed.length) > bestDistance) continue
    const distance = editDistance(typed, name.toLowerCase())
    // Break a tie in favor of the same first letter, so that `neq` suggests `ne` rather than `eq`.
    if (
      distance < bestDistance ||
      (distance === bestDistance && nearest && name[0] === typed[0] && nearest[0] !== typed[0])
    ) {
      nearest = name
      bestDistance = distance
    }
  }
  return nearest
}

/**
 * The optimal string alignment distance: insertions, deletions, substitutions and swaps of adjacent letters.
 */
function editDistance(a: string, b: string): number {
  const width = b.length + 1
  const table: number[] = []
  const getCell = (i: number, j: number) => table[i * width + j] ?? 0
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      if (i === 0 || j === 0) {
        table.push(i + j)
        continue
      }
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const replaced = swapped
        ? getCell(i - 2, j - 2) + 1
        : getCell(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1)
      table.push(Math.min(replaced, getCell(i - 1, j) + 1, getCell(i, j - 1) + 1))
    }
  }
  return getCell(a.length, b.length)
}

/** Returns ` Did you mean "…"?`, or an empty string if there is no name to suggest. */
export function toSuggestion(name: string | undefined): string {
  return name === undefined ? '' : ` Did you mean "${name}"?`
}
