import Ajv from 'ajv'
import axios from 'axios'
import express from 'express'
import { defineFilter, f } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { paginate } from 'lhs-brackets/memory'
import { toOpenApiParameters, toPageSchema } from 'lhs-brackets/openapi'
import createClient from 'openapi-fetch'
import generateTypes, { astToString } from 'openapi-typescript'
import { expect, test } from 'vitest'
import { firstLinesOf } from '../support/compile.js'
import { useServer } from '../support/servers.js'
import { SLOW } from '../support/slow.js'

const rows = [
  {
    id: 1,
    title: 'Paris, TX',
    price: '5',
    at: new Date('2024-01-01T10:00Z'),
    tags: ['a,b'],
    notes: [{ stars: 5 }],
  },
  {
    id: 2,
    title: 'Paris',
    price: '15',
    at: new Date('2024-02-01T10:00Z'),
    tags: ['a'],
    notes: [{ stars: 1 }],
  },
  { id: 3, title: 'TX', price: null, at: new Date('2024-03-01T10:00Z'), tags: [], notes: [] },
]
const fields = {
  id: f.int(),
  title: f.string(),
  price: f.decimal().nullable(),
  at: f.datetime(),
  tags: f.array(f.string()),
  notes: f.many({ stars: f.int() }),
}
const model = defineFilter({ fields, sortable: ['id'] })
const ROW = { type: 'object', required: ['id'], properties: { id: { type: 'integer' } } }

const get = useServer(() => express().get('/:form', bind(model), (req, res) => res.json(paginate(rows, req))))
const idsOf = (page) => page.data.map(({ id }) => id)

/** A path, the source of a generated client's query, and its rows. */
const GENERATED = [
  ['/flat', "{ 'title[in][]': ['Paris, TX'] }", [1]],
  ['/flat', "{ 'tags[hasAny][]': ['a,b', 'c'], 'id[in]': [1, 2] }", [1]],
  ['/flat', "{ 'at[gte]': new Date('2024-02-01').toISOString(), 'price[null]': false }", [2]],
  ['/flat', "{ 'price[between]': ['1', '9'], at: '2024-01' }", [1]],
  ['/flat', "{ 'title[between][]': ['Paris, A', 'Paris, Z'] }", [1]],
  ['/flat', "{ or: { '0.id': 1, '1.price.gt': 10 }, sort: ['-id'] }", [2, 1]],
  ['/compact', "{ price: { gte: '1', lt: '10' }, at: { lt: '2024-02-01' } }", [1]],
  ['/compact', "{ title: { in: JSON.stringify(['Paris, TX', 'TX']) }, id: { nin: '3,4' } }", [1]],
  ['/compact', "{ notes: { isEmpty: false, 'every.stars.lt': 3 } }", [2]],
  ['/compact', "{ 'notes.stars': { eq: 5 } }", [1]],
]

test("a generated client's queries compile, and a Date is not among them", SLOW, async () => {
  const operation = (options) => ({
    get: {
      parameters: toOpenApiParameters(model, options),
      responses: {
        200: {
          description: 'A page',
          content: {
            'application/json': { schema: toPageSchema(defineFilter({ fields, paging: 'cursor' }), ROW) },
          },
        },
      },
    },
  })
  const paths = { '/flat': operation(), '/compact': operation({ compact: true }) }
  const types = astToString(
    await generateTypes({ openapi: '3.1.0', info: { title: 'Test', version: '1' }, paths }),
  )
  const errors = firstLinesOf(`${types}
    import createClient from 'openapi-fetch'
    const client = createClient<paths>()
    ${GENERATED.map(([path, query]) => `client.GET('${path}', { params: { query: ${query} } })`).join('\n')}
    client.GET('/flat', { params: { query: { 'at[gte]': new Date() } } })
    const { data } = await client.GET('/flat')
    data!.nextCursor satisfies string
    data!.data[0]!.id satisfies number`)
  expect(errors).toEqual([
    "Type 'Date' is not assignable to type 'string'.",
    expect.stringContaining("'string | null'"),
  ])
})

test.each(GENERATED)('openapi-fetch gets the rows of %s %s', async (path, source, ids) => {
  const query = new Function(`return ${source}`)()
  const client = createClient({ baseUrl: get.urlOf('') })
  expect(idsOf((await client.GET(path, { params: { query } })).data)).toEqual(ids)
})

test.each([
  [{ title: { in: ['Paris, TX'] } }, [1]],
  [{ id: [1, 3], at: { gt: new Date('2024-01-15') } }, [3]],
  [{ or: [{ price: { lt: 10 } }, { tags: { isEmpty: true } }] }, [1, 3]],
  [{ price: { between: [10, ''] } }, [2]],
  [{ price: { between: [undefined, 10] } }, [1]],
])('axios gets the rows of %j', async (params, ids) => {
  expect(idsOf((await axios.get(get.urlOf('/flat'), { params, proxy: false })).data)).toEqual(ids)
})

test.each([
  [{ 'id[in]': [1, 3] }, [1, 3]],
  [{ 'at[gte]': new Date('2024-02-01T10:00Z') }, [2, 3]],
  [{ 'title[in]': JSON.stringify(['Paris, TX']) }, [1]],
  // Swagger UI sends every default beside what is typed.
  [{ page: 1, pageSize: 20, limit: 2 }, [1, 2]],
  [{ page: 1, pageSize: 20, offset: 2 }, [3]],
])('URLSearchParams gets the rows of %j', async (params, ids) => {
  expect(idsOf(await (await get(`/flat?${new URLSearchParams(params)}`)).json())).toEqual(ids)
})

test('a model of 15 fields has at most 35 compact parameters', () => {
  const scalars = Object.fromEntries(Array.from({ length: 9 }, (_, at) => [`field${at}`, f.string()]))
  const wide = defineFilter({ fields: { ...fields, ...scalars }, sortable: ['id'], searchable: ['title'] })
  expect(toOpenApiParameters(wide, { compact: true })).toHaveLength(25)
})

test.each([undefined, 'uncounted', 'cursor'])(
  'the schema of a page fits that of paging: %s, and no other',
  (paging) => {
    const fits = new Ajv().compile(toPageSchema(defineFilter({ fields, paging }), ROW))
    const kinds = [undefined, 'uncounted', 'cursor']
    expect(
      kinds.filter((kind) => fits(paginate(rows, defineFilter({ fields, paging: kind }).parse('limit=2')))),
    ).toEqual([paging])
  },
)
