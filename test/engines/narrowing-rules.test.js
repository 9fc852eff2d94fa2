import fc from 'fast-check'
import { f } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { defineBooks } from '../support/books.js'
import { unlessRefused } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { valuesAt, visibleRows } from '../support/naive-evaluator.js'
import { book, filterOn, randomScopes, shapeAt, toRule, toScopes, toUrl } from '../support/random-filters.js'
import { randomTables } from '../support/random-rows.js'
import { SEED, scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { toObjects } from '../support/tables.js'

const tables = randomTables(SEED)
const rows = toObjects(tables)
const allAdapters = useAdapters(tables)

/** Only an adapter with `countsAnyFacet` counts these, since they are neither enums nor booleans. */
const RELATED_TEXT = ['author.name', 'author.mentor.country', 'genres.name']
const FACETS = ['status', 'title', 'authorId', 'reviews.verified', ...RELATED_TEXT]
const books = defineBooks({
  facets: Object.fromEntries(FACETS.map((name) => [name, 'values'])),
  limits: { facetValues: 100 },
})

const optional = (arbitrary, nil) => fc.option(arbitrary, { freq: 2, nil })
const outside = (values, allowed) => values.filter((value) => !allowed.includes(value))

const requests = fc.record({
  where: filterOn(book(false), 2),
  scopes: randomScopes(),
  defaults: optional(filterOn({ fields: book(false).fields, relations: {} }, 0), []),
  virtual: filterOn(book(false), 1),
  filter: optional(filterOn(book(false), 2), []),
  virtualParam: optional(
    fc.constantFrom(
      'v=true',
      'v=false',
      'v[in]=true,false',
      'not[v]=true',
      'or[7][v]=true',
      'or[7][v][ne]=true',
    ),
    '',
  ),
  search: fc.oneof({ weight: 4, arbitrary: fc.constant('') }, fc.constantFrom('a', 'B', '日')),
  facet: fc.constantFrom(...FACETS),
})

/** One entry for each field, since that is what a request can turn off. */
const toDefaults = (filter) => Object.assign({}, ...filter.map((term) => toRule([term])))

/** Whether a filter tests the relation at `path` itself, as `author: null` does. */
function testsPresence(filter, [key, ...rest]) {
  return filter.some((term) => {
    if (term.field) return rest.length === 0 && term.field === key
    if (term.relation) return rest.length > 0 && term.relation === key && testsPresence(term.filter, rest)
    return (term.and ?? term.or ?? [term.not]).some((inner) => testsPresence(inner, [key, ...rest]))
  })
}

/** A filter that reaches the fields at `path`, with quantifiers, negations and alternatives on the way. */
function filterThrough(shape, [relation, ...rest]) {
  if (!relation) return filterOn(shape, 1)
  const [kind, target] = shape.relations[relation]
  const term = fc.record({
    relation: fc.constant(relation),
    how: kind === 'one' ? fc.constant('one') : fc.constantFrom('some', 'every', 'none'),
    filter: filterThrough(target, rest),
  })
  const signed = fc.tuple(term, fc.boolean()).map(([term, isNegated]) => [isNegated ? { not: [term] } : term])
  return fc.oneof(
    { weight: 3, arbitrary: signed },
    fc.tuple(signed, filterOn(shape, 1)).map((or) => [{ or }]),
  )
}

const addedScopes = fc.constantFrom('author', 'author.mentor', 'reviews.book').chain((path) =>
  fc.record({
    path: fc.constant(path),
    added: filterOn(shapeAt(path), 1),
    where: filterThrough(book(false), path.split('.')).filter(
      (where) => !testsPresence(where, path.split('.')),
    ),
    // A scope higher up may read this relation, so the new scope would also change which rows that one hides.
    scopes: optional(randomScopes(), {}).map((scopes) =>
      Object.fromEntries(Object.entries(scopes).filter(([other]) => !path.startsWith(`${other}.`))),
    ),
  }),
)

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = allAdapters.filter((adapter) => adapter.engine === engine)

  test(
    'every row and facet value of a URL comes from the rows of the empty URL with no defaults',
    SLOW,
    async () => {
      let narrowed = 0
      let counted = 0
      const property = fc.asyncProperty(requests, async (request) => {
        const { where, scopes, defaults, virtual, filter, virtualParam, search, facet } = request
        const base = books.where(toRule(where)).scope(toScopes(scopes))
        const model = base.virtual('v', f.boolean(), () => toRule(virtual)).defaults(toDefaults(defaults))
        const req = model.parse(`${toUrl(filter)}&${virtualParam}&q=${search}&facets=${facet}`)
        const terms = [where, defaults, virtual, filter, ...Object.values(scopes)].flat()

        async function check(adapter) {
          const allowed = await adapter.select(base.parse(''))
          const ids = await adapter.select(req)
          expect(outside(ids, allowed), adapter.name).toEqual([])
          if (ids.length > 0 && ids.length < allowed.length && allowed.length < rows.length) narrowed++

          if (adapter.countsAnyFacet || !RELATED_TEXT.includes(facet)) await checkFacet(adapter, allowed)
          else await expect(adapter.facets(req), adapter.name).rejects.toMatchObject({ status: 400 })
        }

        async function checkFacet(adapter, allowed) {
          const world = { timeZone: 'UTC', folded: adapter.foldedOperators }
          const valuesByRow = visibleRows(rows, [], scopes, world)
            .filter(({ id }) => allowed.includes(id))
            .map((row) => valuesAt(row, facet.split('.'), { manys: ['reviews', 'genres'] }))
          for (const { value, count } of (await adapter.facets(req))[facet].values) {
            const holders = valuesByRow.filter((values) => values.includes(value)).length
            // A count of zero would still reveal the value.
            expect(Math.max(count, 1), `${adapter.name}: ${facet}=${value}`).toBeLessThanOrEqual(holders)
            counted++
          }
        }
        await Promise.all(adapters.map((adapter) => unlessRefused(adapter, terms, () => check(adapter))))
      })
      await fc.assert(property, seeded(200))
      expect(narrowed / adapters.length).toBeGreaterThan(scaleMinimum(200 * 0.1))
      expect(counted / adapters.length).toBeGreaterThan(scaleMinimum(200 * 0.3))
    },
  )

  test(
    "a new scope on a to-one admits no row that a `where` on that relation's fields kept out",
    SLOW,
    async () => {
      let telling = 0
      const property = fc.asyncProperty(addedScopes, async ({ path, added, where, scopes }) => {
        const model = books.where(toRule(where)).scope(toScopes(scopes))
        const scoped = model.scope({ [path]: toRule(added) })
        const terms = [where, added, ...Object.values(scopes)].flat()

        async function check(adapter) {
          const before = await adapter.select(model.parse(''))
          expect(outside(await adapter.select(scoped.parse('')), before), adapter.name).toEqual([])
          if (before.length > 0 && before.length < rows.length) telling++
        }
        await Promise.all(adapters.map((adapter) => unlessRefused(adapter, terms, () => check(adapter))))
      })
      await fc.assert(property, seeded(200))
      expect(telling / adapters.length).toBeGreaterThan(scaleMinimum(200 * 0.3))
    },
  )
})
