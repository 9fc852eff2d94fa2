const MAX_NAME_LENGTH = 64

/** The name that is fewest slips of the hand away from `sent`, if any is near enough. */
export function suggest(sent: string, names: Iterable<string>): string | undefined {
  if (sent.length > MAX_NAME_LENGTH) return undefined
  const typed = sent.toLowerCase()
  let nearest: string | undefined
  let bar = Math.max(1, Math.floor(typed.length / 3)) + 1
  for (const name of names) {
    if (Math.abs(name.length - typed.length) > bar) continue
    const distance = editDistance(typed, name.toLowerCase())
    // Of two that are as near, the one that starts alike: `neq` means `ne`, and not `eq`.
    if (distance < bar || (distance === bar && nearest && name[0] === typed[0] && nearest[0] !== typed[0])) {
      nearest = name
      bar = distance
    }
  }
  return nearest
}

/** Counts insertions, deletions, substitutions and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const width = b.length + 1
  const table: number[] = []
  const at = (i: number, j: number) => table[i * width + j] ?? 0
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      if (i === 0 || j === 0) {
        table.push(i + j)
        continue
      }
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      const replaced = swapped ? at(i - 2, j - 2) + 1 : at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1)
      table.push(Math.min(replaced, at(i - 1, j) + 1, at(i, j - 1) + 1))
    }
  }
  return at(a.length, b.length)
}
