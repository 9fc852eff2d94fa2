import { FilterError, type FilterIssue } from '../ast/filter-error.js'
import type { FilterRequest } from '../ast/filter-request.js'

/** What the drivers say of an error. Prisma and Drizzle wrap theirs. */
interface DriverError {
  readonly code?: unknown
  readonly errno?: unknown
  readonly originalCode?: unknown
  readonly message?: unknown
  readonly cause?: DriverError
  readonly meta?: { readonly driverAdapterError?: DriverError }
}

/** The codes with which an engine rejects a value. */
const BAD_VALUE = new Set(
  [
    // Postgres: a number or a time out of range, text that is no such value, a character that the encoding lacks.
    '22003 22008 22009 22015 22007 22P02 22P03 22021 22P05',
    // MySQL: text outside the column's character set, or a value that its type cannot read.
    '1267 1270 1271 1300 3854 3988 1292 1366 1525 1264 1690 1425 1426 1427',
    // Prisma's own names for those.
    'P2007 P2020',
  ].flatMap((codes) => codes.split(' ')),
)

/** Postgres' refusal to sort groups by a column that they do not decide. */
const UNGROUPED = '42803'

// These have no code of their own: Postgres says 0A000 for all that it lacks, and SQLite 1.
const CANNOT_MATCH = /nondeterministic collations are not supported|operator does not exist: .* !?~~/
const TOO_LARGE = /too many SQL variables|parser stack overflow|Expression tree is too large/

function toIssue(error: DriverError | undefined, depth = 0): FilterIssue | undefined {
  if (typeof error !== 'object' || error === null || depth > 4) return undefined
  if ([error.code, error.errno, error.originalCode].some((code) => BAD_VALUE.has(String(code))))
    return { code: 'invalid_value', param: '', message: 'Expected values that their fields can hold.' }
  if (error.code === UNGROUPED)
    return {
      code: 'unknown_field',
      param: '',
      message: 'Expected a sort or a facet by a field that these rows have.',
    }
  // A wrapper's message may quote the client's text.
  const inner = error.meta?.driverAdapterError ?? error.cause
  if (inner) return toIssue(inner, depth + 1)
  if (CANNOT_MATCH.test(String(error.message)))
    return {
      code: 'invalid_operator',
      param: '',
      message: "Expected no text match, which a field's type or collation cannot do.",
    }
  if (!TOO_LARGE.test(String(error.message))) return undefined
  return {
    code: 'limit_exceeded',
    param: '',
    message: 'Expected fewer or shallower conditions, on this database.',
  }
}

/**
 * Runs a request, and makes a `FilterError` of the database's rejection of a client's value. The
 * caller's own query, or a rule, can be rejected alike, which shows when it is run with no filter and no sort.
 */
export async function withRejections<Result>(
  request: FilterRequest,
  run: (request: FilterRequest) => Promise<Result>,
  runOwn: (request: FilterRequest) => Promise<unknown> = run,
): Promise<Result> {
  try {
    return await run(request)
  } catch (cause) {
    const issue = toIssue(cause as DriverError)
    const schema = request['~schema']
    const sentNoValue = request.where.nodes.length === schema.rules.length && !schema.cursor
    if (!issue || (issue.code !== 'unknown_field' && sentNoValue)) throw cause
    const unfiltered = runOwn({
      ...request,
      where: { kind: 'and', nodes: schema.rules },
      sort: [],
      '~schema': { ...schema, paging: 'uncounted', cursor: undefined },
    })
    const isCallers = await unfiltered.then(() => undefined, toIssue)
    throw isCallers ? cause : new FilterError([issue], { cause })
  }
}
