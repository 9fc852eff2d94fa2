import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { unlessRefused } from '../support/differences.js'
import { visibleRows } from '../support/naive-evaluator.js'
import { expectedFacet, LIMIT, leavesOf } from '../support/naive-facets.js'
import { filterOn, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { SCHEMAS_ON_ENGINES } from '../support/schemas.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'

/** What Prisma cannot count in the database. */
function isRefused({ countsAnyFacet, engine }, { keys, type, isArray }, kind, error) {
  if (countsAnyFacet || error.status !== 400) return false
  const isBounded =
    /boolean|enum|status|format|rating/.test(type) && !(type.startsWith('json') && engine !== 'postgres')
  return keys.length > 1 || isArray ? !isBounded : type === 'datetime' && kind === 'values'
}

describe.each(SCHEMAS_ON_ENGINES)(
  'the $schema.name on $engine',
  ({ engine, schema, define, shapeOf, make, scopes }) => {
    const tables = make(engine)
    const rows = schema.toObjects(tables)
    const adapters = useAdapters(tables, { engines: [engine], schema })
    const shape = shapeOf(engine === 'postgres')
    const facets = fc.tuple(fc.constantFrom(...leavesOf(shape)), fc.boolean()).map(([leaf, prefersRange]) => {
      const hasRange =
        /^(?:int|bigint|float|single|decimal|date|time|datetime|json number)$/.test(leaf.type) &&
        !leaf.isArray
      return [leaf, hasRange && prefersRange ? 'range' : 'values']
    })
    const modelOf = (leaf, kind) => define({ facets: { [leaf.name]: kind }, limits: { facetValues: LIMIT } })
    const maybeFilter = (depth) => fc.option(filterOn(shape, depth), { freq: 2, nil: [] })

    async function facetOn(adapter, req, [leaf, kind], filter) {
      const counting = () =>
        adapter.facets(req).catch((error) => {
          if (!isRefused(adapter, leaf, kind, error)) throw error
        })
      return (await unlessRefused(adapter, filter, counting))?.[leaf.name]
    }

    test('a facet counts the rows that the rules and scopes leave, and no others', SLOW, async () => {
      let telling = 0
      const property = fc.asyncProperty(
        facets,
        maybeFilter(1),
        scopes,
        async ([leaf, kind], where, scopes) => {
          const req = modelOf(leaf, kind)
            .where(toRule(where))
            .scope(toScopes(scopes))
            .parse({ facets: leaf.name })
          for (const adapter of adapters) {
            const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
            const seen = visibleRows(rows, where, scopes, world)
            const found = await facetOn(
              adapter,
              req,
              [leaf, kind],
              [...where, ...Object.values(scopes).flat()],
            )
            if (!found) continue
            expect(found, adapter.name).toStrictEqual(expectedFacet(seen, leaf, kind))
            if (seen.length > 0) telling++
          }
        },
      )
      await fc.assert(property, seeded(250))
      expect(telling / adapters.length).toBeGreaterThan(scaleMinimum(250 * 0.5))
    })

    test("a value's count is the total of the request with that field's filter set to it", SLOW, async () => {
      let compared = 0
      const cases = facets.chain(([leaf]) =>
        fc.tuple(
          fc.constant(leaf),
          maybeFilter(1),
          filterOn(narrowedTo(shape, leaf.keys), leaf.keys.length - 1),
        ),
      )
      const property = fc.asyncProperty(cases, async ([leaf, other, near]) => {
        const model = modelOf(leaf, 'values')
        const filter = [
          ...near,
          ...other.filter((term) => term.field && !near.some(({ field }) => field === term.field)),
        ].filter(isPlain)
        for (const adapter of adapters) {
          const found = await facetOn(
            adapter,
            model.parse(`${toUrl(filter)}&facets=${leaf.name}`),
            [leaf, 'values'],
            filter,
          )
          for (const { value, count } of found?.values.filter(({ value }) => canBeSent(leaf, value)) ?? []) {
            const chosen = withChoice(filter, leaf.keys, leaf, value)
            const page = await unlessRefused(adapter, chosen, () => adapter.page(model.parse(toUrl(chosen))))
            if (page) expect(count, `${adapter.name}: ${decodeURIComponent(toUrl(chosen))}`).toBe(page.total)
            compared++
          }
        }
      })
      await fc.assert(property, seeded(80))
      expect(compared / adapters.length).toBeGreaterThan(scaleMinimum(80 / 2))
    })
  },
)

/** The way to a field, with one neighbour at each step. */
function narrowedTo({ fields, relations }, [key, ...rest]) {
  const near = Object.entries(fields).filter(([name], at) => at === 0 || name === key)
  const [kind, shape] = relations[key] ?? []
  return {
    fields: Object.fromEntries(near),
    relations: shape ? { [key]: [kind, narrowedTo(shape, rest)] } : {},
  }
}

/** Leaves out the groups that a URL would make plain conditions of. */
const isPlain = (term) =>
  !term.and && !term.not && term.or?.length !== 1 && (!term.filter || term.filter.every(isPlain))

const canBeSent = ({ type }, value) =>
  !(/float|json number/.test(type) && (typeof value === 'string' || value === Number.MAX_VALUE)) &&
  !(type === 'time' && value?.includes('.'))

function withChoice(filter, [key, ...rest], leaf, value) {
  if (rest.length === 0) {
    const operation =
      value === null ? { op: 'null', value: true } : { op: leaf.isArray ? 'has' : 'eq', value }
    return [
      ...filter.filter(({ field }) => field !== key),
      { field: key, type: leaf.type, negated: false, ...operation },
    ]
  }
  const shared = filter.find(({ relation, how }) => relation === key && ['one', 'some', 'json'].includes(how))
  const how = leaf.manys.includes(key) ? 'some' : 'one'
  return [
    ...filter.filter((term) => term !== shared),
    { relation: key, how, filter: withChoice(shared?.filter ?? [], rest, leaf, value) },
  ]
}
