import { FilterError } from 'lhs-brackets'
import { conditionsOf } from './random-filters.js'

// The property tests know only these, which docs/back-ends.md lists.

/** The operators that ignore case, where those are not the usual ones. */
export const FOLDED = {
  'prisma on sqlite': ['contains', 'endsWith', 'ieq', 'icontains', 'istartsWith', 'iendsWith'],
  'prisma on mysql': [],
}

const REFUSED = {
  'prisma on sqlite': ({ type, op, value }) =>
    (FOLDED['prisma on sqlite'].includes(op) && /[%_]/.test(value)) ||
    (type === 'padded' && (/ieq|endsWith/.test(op) || / $/.test(value))),
  'prisma on postgres': ({ type, op, value }) =>
    type === 'padded' && /icontains|istartsWith/.test(op) && / $/.test(value),
}

/** Gives `undefined` where Prisma refuses a wildcard, or a match on the end of padded text. */
export async function unlessRefused(backEnd, filter, select) {
  try {
    return await select()
  } catch (error) {
    const isRefused = REFUSED[backEnd.name]
    if (error instanceof FilterError && isRefused && conditionsOf(filter).some(isRefused)) return undefined
    throw error
  }
}
