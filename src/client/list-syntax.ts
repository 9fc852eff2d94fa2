/** Matches one item, quoted or plain, and the comma after it. */
const LIST_ITEM = /\s*(?:"([^"]*(?:""[^"]*)*)"\s*|([^,]*))(,|$)/gy

/** Quotes an item of a comma-separated list, as in CSV, if it would otherwise be misread. */
export function quoteListItem(text: string): string {
  return /^$|^[\s[]|\s$|[,"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text
}

/**
 * Splits `a,,"b, c"` into `a`, `undefined` and `b, c`. Returns `undefined` instead of a list if a quote is
 * not closed.
 */
export function splitListItems(text: string): (string | undefined)[] | undefined {
  const items: (string | undefined)[] = []
  for (const [, quoted, plain, comma] of text.matchAll(LIST_ITEM)) {
    if (plain?.startsWith('"')) return undefined
    items.push(quoted?.replaceAll('""', '"') ?? (plain?.trim() || undefined))
    if (!comma) break
  }
  return items
}
