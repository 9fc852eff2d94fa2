/** With `?local`, a grid gets every book at once and filters them itself, to compare with. */
export async function allBooksIfLocal() {
  if (!new URLSearchParams(location.search).has('local')) return undefined
  const books = []
  for (let page = 1; ; page++) {
    const { data, pageCount } = await (await fetch(`/api/books?pageSize=1000&page=${page}`)).json()
    books.push(...data)
    if (page >= pageCount) return books
  }
}
