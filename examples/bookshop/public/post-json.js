/** Sends a grid's request, and the zone in which its user reads dates. */
export async function postJson(path, params) {
  const response = await fetch(path, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'time-zone': Intl.DateTimeFormat().resolvedOptions().timeZone,
    },
    body: JSON.stringify(params),
  })
  const body = await response.json()
  if (!response.ok) throw new Error(body.detail)
  return body
}

/** A book with the numbers and `Date`s that a grid compares, where JSON has text. */
export function typed(book) {
  const { price, releaseDate, createdAt } = book
  return {
    ...book,
    price: price && Number(price),
    releaseDate: releaseDate && new Date(`${releaseDate}T00:00`),
    createdAt: new Date(createdAt),
  }
}
