/** Follows cursors from `cursor` to one end, and gives the pages in the order that they came. */
export async function walk(load, { way = 'nextCursor', cursor = null, between } = {}) {
  const pages = []
  do {
    const page = await load(cursor)
    if (pages.push(page) > 500) throw new Error('The walk does not end.')
    cursor = page[way]
    await between?.(page)
  } while (cursor)
  return pages
}

export const rowsOf = (pages) => pages.flatMap(({ data }) => data)

/** Resolves to an array of what `listAll` gives. */
export async function collect(listing) {
  const rows = []
  for await (const row of await listing) rows.push(row)
  return rows
}
