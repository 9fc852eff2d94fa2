import { FilterError } from 'lhs-brackets'
import { lacks, runsOn, sortsRelatedNullsFirst } from './capabilities.js'
import { conditionsOf } from './random-filters.js'

// The differences that docs/reference/differences.md lists. The property tests allow no others.

/** Each reason for refusing a request that the model accepts, after the adapters that may give it. */
const REFUSALS = [
  // Text
  [lacks('escapesWildcards'), /Expected text with no % or _/],
  [lacks('ignoresAccents'), /Prisma has no filter that ignores accents/],
  [
    ({ database, ignoresAccents }) => database === 'mysql' && ignoresAccents,
    /MySQL cannot ignore the accents/,
  ],
  [lacks('searchesFullText'), /^Prisma cannot serve .* 'fullText'/, TypeError],
  // Dates and times
  [lacks('comparesEndOfDay'), /Expected 24:00 only with gte or lt/],
  // Relations
  [lacks('placesRelatedNulls'), /Prisma puts its nulls/],
  [lacks('sortsWithinScopes'), /Prisma cannot sort through a relation within a scope/],
  [lacks('computesAggregates'), /Prisma cannot filter by a sum or an average/],
  [lacks('computesAggregates'), /Prisma cannot match the text of a minimum or a maximum/],
  [lacks('computesAggregates'), /Prisma can only test whether a count is 0 or at least 1/],
  [lacks('computesAggregates'), /The only aggregate that Prisma can sort by is a count/],
  // Formulas
  [lacks('hasFormulas'), /Prisma cannot run the SQL of a formula/],
  // Arrays, JSON and facets
  [runsOn('mysql'), /(MySQL|MariaDB) has no array columns/],
  [runsOn('sqlite'), /SQLite has no array columns/],
  [lacks('filtersJson'), /Filters on JSON are not available/],
  [({ database, filtersJson }) => database === 'mysql' && filtersJson, /does not start with a minus/],
  [
    ({ filtersJson, filtersNumericJsonKeys }) => filtersJson && !filtersNumericJsonKeys,
    /a key that is not an integer/,
  ],
  [lacks('countsAnyFacet'), /Prisma cannot count them by the millisecond/],
  // Summaries
  [lacks('countsAnyFacet'), /Prisma can count only a model's own columns, enums and booleans/],
  [lacks('countsAnyFacet'), /Prisma cannot group by two fields of one to-many relation/],
  [
    lacks('countsAnyFacet'),
    /Prisma cannot group (this in \d+ statements|by this many buckets|into more than)/,
  ],
  [lacks('countsAnyFacet'), /Prisma cannot group by this field .* several spellings/],
  [lacks('computesAggregates'), /Prisma cannot measure /],
]

/** Whether the error is a refusal that is documented for this adapter on its engine. */
export function isDocumentedRefusal(adapter, error) {
  return REFUSALS.some(
    ([applies, reason, type = FilterError]) =>
      applies(adapter) && error instanceof type && reason.test(error.message),
  )
}

function refusesCondition(adapter, { type, op, value }) {
  if (!adapter.comparesEndOfDay && type === 'time' && [value].flat().includes('24:00:00')) return true
  if (!adapter.escapesWildcards && adapter.foldedOperators.includes(op) && /[%_]/.test(value)) return true
  if (type !== 'padded') return false
  if (!adapter.matchesEndOfPaddedText) return /ieq|endsWith/.test(op) || / $/.test(value)
  return !adapter.matchesSpaceInPaddedText && /icontains|istartsWith/.test(op) && / $/.test(value)
}

function refusesJson(adapter, conditions, message) {
  const leaves = conditions.filter(({ type }) => type.startsWith('json'))
  const named = (key) => leaves.some(({ field }) => key.test(field))
  if (!adapter.filtersJson) return leaves.length > 0 && /on JSON are not available/.test(message)
  if (!adapter.filtersNumericJsonKeys) return named(/^-?\d+$/) && /not an integer/.test(message)
  return adapter.database === 'mysql' && named(/^-/) && /a minus/.test(message)
}

/** Returns the result of `select`, or `undefined` if the adapter rejects a filter that it is known not to support. */
export async function unlessRefused(adapter, filter, select) {
  try {
    return await select()
  } catch (error) {
    // `attrs` is a column of the type `json`.
    if (!adapter.filtersNullInPlainJson && /operator does not exist: jsonb > json\b/.test(error.message))
      return undefined
    if (!(error instanceof FilterError)) throw error
    const conditions = conditionsOf(filter)
    if (refusesJson(adapter, conditions, error.message)) return undefined
    if (conditions.some((condition) => refusesCondition(adapter, condition))) return undefined
    throw error
  }
}

/** The terms as an adapter sorts by them. */
export function asSorted(terms, adapter, { byCursor }) {
  return terms.map((term, at) => {
    const { field, type } = term
    if (type === 'boolean' && !adapter.normalizesBooleans && !byCursor && at > 0)
      return { ...term, type: 'stored number' }
    if (type === 'status' && adapter.database) return { ...term, type: 'string' }
    if (/format|rating/.test(type) && adapter.database === 'sqlite') return { ...term, type: 'label' }
    if (field === 'author.name') return { ...term, nullIsLeast: sortsRelatedNullsFirst(adapter) }
    const isRounded = adapter.dropsMicroseconds(field) || (byCursor && !adapter.cursorsHoldMicroseconds)
    return type === 'datetime' && isRounded ? { ...term, type: 'millisecond' } : term
  })
}

/** Whether the adapter rejects the sort: by JSON, by a count or bytes under a cursor, or with nulls that it cannot place. */
export function refusesSort(terms, adapter, { byCursor, nulls, key }) {
  // A cursor drops the terms that follow the whole key.
  const positions = byCursor && key?.map((name) => terms.findIndex(({ field }) => field === name))
  const used = positions && !positions.includes(-1) ? terms.slice(0, Math.max(...positions) + 1) : terms
  const ownPlace = ({ descending }) => (descending === (adapter.database === 'postgres') ? 'first' : 'last')
  const wantedPlace = ({ descending }) => (nulls === 'least' ? (descending ? 'last' : 'first') : nulls)
  return used.some(
    (term) =>
      (!adapter.sortsByJson && term.type.startsWith('json')) ||
      (!adapter.cursorsHoldAnyValue && byCursor && /\.count$|^uid$/.test(term.field)) ||
      (!adapter.placesRelatedNulls &&
        term.field === 'author.name' &&
        nulls &&
        wantedPlace(term) !== ownPlace(term)),
  )
}
