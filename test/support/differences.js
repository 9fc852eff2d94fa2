import { FilterError } from 'lhs-brackets'
import { conditionsOf } from './random-filters.js'

// The property tests know only these, which docs/reference/differences.md lists.

/** The operators that ignore case, where those are not the usual ones. */
export const FOLDED = {
  'prisma on sqlite': ['contains', 'endsWith', 'ieq', 'icontains', 'istartsWith', 'iendsWith'],
  'prisma on mysql': [],
}

const REFUSED = {
  'prisma on mysql': ({ type, value }) => type === 'time' && [value].flat().includes('24:00:00'),
  'prisma on sqlite': ({ type, op, value }) =>
    (FOLDED['prisma on sqlite'].includes(op) && /[%_]/.test(value)) ||
    (type === 'padded' && (/ieq|endsWith/.test(op) || / $/.test(value))),
  'prisma on postgres': ({ type, op, value }) =>
    type === 'padded' && /icontains|istartsWith/.test(op) && / $/.test(value),
}

function refusesJson({ name }, filter, message) {
  const leaves = conditionsOf(filter).filter(({ type }) => type.startsWith('json'))
  const named = (key) => leaves.some(({ field }) => key.test(field))
  if (name === 'prisma on postgres') return named(/^-?\d+$/) && /not an integer/.test(message)
  if (name.startsWith('prisma')) return leaves.length > 0 && /on JSON are not available/.test(message)
  return name.endsWith('on mysql') && named(/^-/) && /a minus/.test(message)
}

/** Gives `undefined` where Prisma refuses a wildcard, 24:00, or a match on the end of padded text. */
export async function unlessRefused(adapter, filter, select) {
  try {
    return await select()
  } catch (error) {
    const isRefused = REFUSED[adapter.name]
    // Prisma cannot select null in a column of the type `json`, which `attrs` is.
    if (/operator does not exist: jsonb > json\b/.test(error.message)) return undefined
    if (error instanceof FilterError && refusesJson(adapter, filter, error.message)) return undefined
    if (error instanceof FilterError && isRefused && conditionsOf(filter).some(isRefused)) return undefined
    throw error
  }
}

/** The terms as an adapter sorts by them. */
export function asSorted(terms, { name }, { byCursor }) {
  const isPrisma = name.startsWith('prisma')
  return terms.map((term, at) => {
    const { field, type } = term
    if (type === 'boolean' && isPrisma && !byCursor && at > 0) return { ...term, type: 'stored number' }
    if (type === 'status' && !name.startsWith('memory')) return { ...term, type: 'string' }
    if (/format|rating/.test(type) && /on sqlite/.test(name)) return { ...term, type: 'label' }
    if (field === 'author.name') return { ...term, nullIsLeast: isPrisma && !/postgres/.test(name) }
    const holdsDates =
      /from Prisma|prisma on sqlite/.test(name) || (/from postgres/.test(name) && field === 'createdAt')
    return type === 'datetime' && (holdsDates || (isPrisma && byCursor))
      ? { ...term, type: 'millisecond' }
      : term
  })
}

/** Whether Prisma refuses the sort: by a count or by bytes under a cursor, or with nulls where it cannot put them. */
export function refusesSort(terms, { name }, { byCursor, nulls }) {
  const ownPlace = ({ descending }) => (descending === /postgres/.test(name) ? 'first' : 'last')
  return (
    name.startsWith('prisma') &&
    terms.some(
      (term) =>
        term.type.startsWith('json') ||
        (byCursor && /\.count$|^uid$/.test(term.field)) ||
        (term.field === 'author.name' && nulls && nulls !== ownPlace(term)),
    )
  )
}
