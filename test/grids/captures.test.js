import { dataTables, extJs, tabulator } from 'lhs-brackets/grids'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { books } from '../support/books.js'
import { fixture, readData } from '../support/tables.js'

// Requests captured from each grid in a browser. What each must give (`ids` and `total`, or an
// `error`) is model-labelled from its `action`, without running this library.
const captures = readData('captures.jsonl').trim().split('\n').map(JSON.parse)

const COLUMNS = ['title', 'price', 'releaseDate', 'status', 'author.name']

const CLIENTS = {
  datatables: [
    dataTables(books, { columns: COLUMNS }),
    (body) => [body.data, body.recordsFiltered, body.error],
  ],
  'datatables-legacy': [
    dataTables(books, { columns: COLUMNS }),
    (body) => [body.aaData, body.iTotalDisplayRecords, body.sError],
  ],
  tabulator: [tabulator(books), (body) => [body.data ?? body, body.last_row ?? body.length, body.detail]],
  extjs: [extJs(books), (body) => [body.data, body.total, body.message]],
}

function clientOf({ client, url }) {
  if (url.includes('sEcho')) return CLIENTS['datatables-legacy']
  return CLIENTS[client] ?? (client === 'servicestack-jsv' ? CLIENTS.extjs : CLIENTS.datatables)
}

// Postgres sorts the status as text, and memory by the enum's order.
const sortsByEnum = (adapter, { action }) => !adapter.database && action.startsWith('grouped')

describe.each(useAdapters(fixture, { engines: ['postgres'] }).filter(({ isVariant }) => !isVariant))(
  '$name',
  (adapter) => {
    test.each(captures)('$client $version: $action', async (capture) => {
      const { method, url, contentType, body } = capture
      const [grid, open] = clientOf(capture)
      const request = new Request(`http://localhost${url}`, {
        method,
        body,
        headers: body && { 'content-type': contentType },
      })
      const [ids, total, error] = open((await grid.handle(request, adapter.page)).body)

      if (capture.error) return expect(error).toContain(capture.error)
      expect(error).toBeUndefined()
      expect(total).toBe(capture.total)
      expect(ids).toEqual(sortsByEnum(adapter, capture) ? [8, 2, 11, 5, 3, 12, 6, 10, 1, 7] : capture.ids)
    })
  },
)
