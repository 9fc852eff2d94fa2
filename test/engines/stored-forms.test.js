import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { lacks, runsOn } from '../support/capabilities.js'
import { depot } from '../support/depot-schema.js'
import { defineOrders } from '../support/orders.js'

const UID = '550e8400-e29b-41d4-a716-446655440000'

const rowsOf = (columns, ...rows) =>
  rows.map((row) => Object.fromEntries(columns.split(' ').map((column, at) => [column, row[at] ?? null])))

const tables = {
  clients: rowsOf('org no name rating', [1, 1, 'Zed', 'G'], [2, 1, 'Ann', 'R'], [1, 2, 'Bo', 'PG_13']),
  orders: rowsOf(
    'id org no client_no region rating level paid placed shipped weight code uid ratings',
    [
      1,
      1,
      1,
      1,
      'RJ',
      'PG_13',
      1,
      true,
      '2024-02-29T23:59:59.000Z',
      '2024-02-29T23:59:59.999Z',
      4.1,
      'Polish',
      UID,
      ['PG_13', 'G'],
    ],
    [
      2,
      1,
      2,
      null,
      null,
      'G',
      0,
      false,
      '2024-03-01T00:00:00.000Z',
      '2024-03-01T00:00:00.000Z',
      9.8,
      'Irish',
      null,
      ['R'],
    ],
    [3, 2, 1, 1, 'SP', 'R', 2, null, null, null, null, 'a b'],
    [4, 1, 3, 2],
    // Its client does not exist.
    [5, 2, 2, 2],
  ),
  order_lines: rowsOf('id org order_no product', [1, 1, 1, 7], [2, 2, 2, 8]),
  labels: rowsOf('org no name', [1, 1, 'rush'], [2, 1, 'gift']),
  order_labels: rowsOf('org order_no label_org label_no', [1, 1, 1, 1], [2, 1, 2, 1]),
}

for (const [at, width] of [0.1 + 0.2, 0.3, 529082686120023900].entries())
  tables.orders[at].meta = JSON.stringify({ size: { width }, codes: [width] })

const hasNoArrays = ({ engine }) => engine !== 'postgres'
const NO_JSON = [lacks('filtersJson'), 'on JSON are not available']

const CASES = [
  ['client.name=Ann', [3]],
  ['org=1&client.name=Ann', []],
  ['client[null]=true', [2, 5]],
  ['client[null]=false', [1, 3, 4]],
  ['client.name[ne]=Zed', [2, 3, 4, 5]],
  ['sort=client.name', [3, 4, 1, 2, 5]],
  ['sort=client.rating', [3, 4, 1, 2, 5], [runsOn('sqlite'), [4, 3, 1, 2, 5]]],
  ['sort=', [1, 2, 4, 3, 5]],
  ['lines.product=7', [1]],
  ['labels.name=gift', [3], [lacks('seesWholeSchema')]],
  ['region[ne]=RJ', [2, 3, 4, 5]],
  ['code=Irish', [2]],
  ['code=Irish%20', [2]],
  ['code[in]=Irish,"a b "', [2, 3]],
  ['code[gt]=Irish', [1, 3]],
  ['code[ieq]=Irish', [2], [lacks('matchesEndOfPaddedText'), 'which this database pads']],
  ['code[endsWith]=ish', [1, 2], [lacks('matchesEndOfPaddedText'), 'which this database pads']],
  ['code[contains]=%20', [3], [lacks('matchesEndOfPaddedText'), 'which this database pads']],
  ['code[iendsWith]=ish', [1, 2], [lacks('matchesEndOfPaddedText'), 'which this database pads']],
  ['code[icontains]=%20', [3], [lacks('matchesSpaceInPaddedText'), 'which this database pads']],
  ['rating=PG_13', [1]],
  ['rating=pg-13', [1]],
  ['rating[nin]=G,R', [1, 4, 5]],
  ['q=pg', [1]],
  ['q=audience', [2]],
  ['level=1', [1], [lacks('seesWholeSchema')]],
  ['level[in]=0,2', [2, 3], [lacks('seesWholeSchema')]],
  ['paid=true', [1]],
  ['paid[ne]=true', [2, 3, 4, 5]],
  ['placed[lt]=2024-03-01', [1]],
  ['placed[gt]=2024-02-29T23:59:59.001Z', [2]],
  ['placed=2024-02-29T23:59:59.001Z', []],
  ['shipped[lt]=2024-03-01', [1]],
  ['shipped=2024-02-29T23:59:59.999Z', [1]],
  ['weight=4.1', [1]],
  ['weight[lte]=4.1', [1]],
  ['weight[gt]=4.1', [2]],
  ['weight[in]=9.8,1e40', [2]],
  ['weight[between]=1e-50,1e40', [1, 2]],
  ['q=9.8', [2]],
  ['meta.size.width=0.30000000000000004', [1], NO_JSON],
  ['meta.size.width[lt]=0.30000000000000004', [2], NO_JSON],
  ['meta.size.width[ne]=0.30000000000000004', [2, 3, 4, 5], NO_JSON],
  ['meta.size.width=529082686120023900', [3], NO_JSON],
  ['meta.codes[has]=529082686120023900', [3], NO_JSON],
  [`uid=${UID}`, [1]],
  [`q=${UID.toUpperCase()}`, [1]],
  ['ratings[has]=PG_13', [1], [hasNoArrays]],
  ['ratings[hasAll]=G,PG-13', [1], [hasNoArrays]],
]

const honest = defineOrders()
const forgetful = defineOrders({ honest: false })

describe.each(useAdapters(tables, { schema: depot }))('$name', (adapter) => {
  // An exception with no answer is a field that the adapter's schema lacks.
  const expectedOf = ([, usual, [applies, other] = []]) => (applies?.(adapter) ? other : usual)

  test.each(CASES.filter(expectedOf).map((given) => [given[0], expectedOf(given)]))(
    '%s',
    async (query, expected) => {
      if (query.startsWith('sort'))
        return expect((await adapter.page(honest.parse(query))).data).toEqual(expected)
      for (const model of adapter.findsUndeclaredNulls ? [honest, forgetful] : [honest]) {
        const ids = adapter.select(model.parse(query))
        if (typeof expected === 'string') await expect(ids).rejects.toThrow(expected)
        else expect(await ids).toEqual(expected)
      }
    },
  )
})
