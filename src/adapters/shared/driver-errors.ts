import { FilterError, type FilterIssue } from '../../ast/filter-error.js'
import type { FilterRequest } from '../../ast/filter-request.js'
import { type CoreNode, listNodes } from '../../lower/core-node.js'
import { lower } from '../../lower/lower.js'

/** What the drivers say of an error. Prisma and Drizzle wrap theirs. */
interface DriverError {
  readonly code?: unknown
  readonly errno?: unknown
  readonly originalCode?: unknown
  readonly message?: unknown
  readonly originalMessage?: unknown
  /** Postgres: the function that raised the error, and what the server was doing at the time. */
  readonly routine?: unknown
  readonly where?: unknown
  readonly cause?: DriverError
  readonly meta?: { readonly driverAdapterError?: DriverError }
}

/** What an adapter made of the client's input. It is asked only after a statement has failed. */
export interface ClientInput {
  /** The values that the adapter binds for a request's conditions. */
  boundValues(request: FilterRequest): readonly unknown[]
  /** Whether the client's input uses this ungrouped column or, if none is named, filters by an aggregate. */
  breaksGrouping?(column: string | undefined): boolean
}

const codesOf = (list: string) => new Set(list.split(' '))

/** A value that is out of range, or that its type cannot read: in Postgres, in MySQL and in Prisma. */
const BAD_VALUE = codesOf('22003 22007 22008 22009 22015 22P02 22P03 1264 1292 1366 1525 1690 P2007 P2020')

/** Text outside a character set: in Postgres and in MySQL. */
const BAD_CHARACTER = codesOf('22021 22P05 1267 1270 1271 1300 3854 3988')

/** MySQL: a decimal with more digits than any column has. Only a forged cursor can hold one. */
const BAD_PRECISION = codesOf('1425 1426 1427')

/** Postgres: a column that is neither grouped by nor aggregated. */
const UNGROUPED = codesOf('42803')
const QUOTED_COLUMN = /\.([^."»«]+?)\s?["»«]/

// These have no code of their own. Postgres says 0A000 for all that it lacks, and SQLite says 1.
const CANNOT_MATCH = /nondeterministic collations are not supported|operator does not exist: .* !?~~/
/** Prisma selects null in JSON by a comparison with the column, which Postgres lacks for the type `json`. */
const CANNOT_SELECT_NULL = /operator does not exist: jsonb (?:>|<=) json\b/
const TOO_LARGE = /too many SQL variables|parser stack overflow|Expression tree is too large/

/**
 * Runs a request, and throws a `FilterError` if the database rejects something that the client sent.
 * The caller's query and the model's rules can fail with the same codes, and those errors pass through.
 * The error alone decides. To run the statement again could repeat its writes.
 */
export async function mapDriverErrors<Result>(
  request: FilterRequest,
  input: ClientInput,
  run: () => Promise<Result>,
): Promise<Result> {
  try {
    return await run()
  } catch (cause) {
    const issue = cause instanceof FilterError ? undefined : findClientIssue(cause, request, input)
    throw issue ? new FilterError([{ ...issue, param: '' }], { cause }) : cause
  }
}

function findClientIssue(
  cause: unknown,
  request: FilterRequest,
  input: ClientInput,
): Omit<FilterIssue, 'param'> | undefined {
  const errors = unwrap(cause)
  // Only the driver's own message is read, because a wrapper's may quote the whole statement.
  const error = errors.at(-1)
  const message = String(error?.originalMessage ?? error?.message)
  const hasCode = (codes: Set<string>) =>
    errors.some(({ code, errno, originalCode }) =>
      [code, errno, originalCode].some((own) => codes.has(String(own))),
    )

  const { cursor } = request['~schema']
  const parts = splitClientConditions(request)
  const sentNodes = (): CoreNode[] => parts.flatMap((part) => listNodes(lower(part)))
  const sentValues = () =>
    error && isAboutRow(error)
      ? []
      : [...parts.flatMap(input.boundValues), ...(cursor?.values ?? [])].flatMap(spell)

  if (
    (hasCode(BAD_VALUE) && sentValues().some((text) => quotes(message, text))) ||
    (hasCode(BAD_CHARACTER) && sentValues().some((text) => /\0|\P{ASCII}/u.test(text))) ||
    (hasCode(BAD_PRECISION) && cursor)
  )
    return { code: 'invalid_value', message: 'Expected values that their fields can hold.' }
  if (hasCode(UNGROUPED) && input.breaksGrouping?.(QUOTED_COLUMN.exec(message)?.[1]))
    return { code: 'unknown_field', message: 'Expected a sort or a facet by a field that these rows have.' }
  if (CANNOT_MATCH.test(message) && sentNodes().some(({ kind }) => kind === 'match'))
    return {
      code: 'invalid_operator',
      message: "Expected no text match, which a field's type or collation cannot do.",
    }
  if (CANNOT_SELECT_NULL.test(message) && sentNodes().some((node) => node.kind === 'null' && node.field.path))
    return {
      code: 'invalid_operator',
      message: 'Expected no filter that selects null in this JSON, which Prisma can do only for jsonb.',
    }
  if (TOO_LARGE.test(message) && parts.length > 0)
    return { code: 'limit_exceeded', message: 'Expected fewer or shallower conditions, on this database.' }
  return undefined
}

/** One request for each of the client's conditions, so that lowering cannot fold one away. */
export function splitClientConditions(request: FilterRequest): FilterRequest[] {
  const { clientNodes = request.where.nodes } = request['~schema']
  return clientNodes.map((node) => ({ ...request, where: { kind: 'and', nodes: [node] } }))
}

const MAX_WRAPPERS = 4

/** An error and its causes, with the driver's last. */
function unwrap(error: unknown, depth = 0): DriverError[] {
  if (typeof error !== 'object' || error === null || depth > MAX_WRAPPERS) return []
  const { meta, cause } = error as DriverError
  return [error, ...unwrap(meta?.driverAdapterError ?? cause, depth + 1)]
}

/** From version 14, Postgres names the parameter that it could not read. With none named, it was reading a row. */
function isAboutRow({ routine, where, message }: DriverError): boolean {
  return routine !== undefined && !/\$\d/.test(`${where} ${message}`)
}

/** A bound value as text, and each of its items if it is an array or Postgres' text for one. */
function spell(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(spell)
  const text = value instanceof Date ? value.toJSON() : String(value)
  if (!/^\{.*\}$/s.test(text)) return [text]
  const items = text.slice(1, -1).matchAll(/"((?:[^"\\]|\\.)*)"|[^,]+/gs)
  return [text, ...Array.from(items, ([bare, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? bare)]
}

/** A server whose messages are translated uses the quotation marks of its language. */
const QUOTE = '["\'`«»„“”]'
const QUOTED_NUMBER = new RegExp(`(?<=${QUOTE} ?)-?\\d[\\d.e+-]*(?= ?${QUOTE})`, 'g')

/** MySQL cuts a quoted value short, so a long one is known by its start. */
const QUOTED_LENGTH = 64

function quotes(message: string, text: string): boolean {
  const literal = text.slice(0, QUOTED_LENGTH).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  const end = text.length > QUOTED_LENGTH ? '' : ` ?${QUOTE}`
  if (new RegExp(`${QUOTE} ?${literal}${end}`).test(message)) return true
  // Prisma rewrites a number before it sends it: 1e39 goes as 999999999999999900000000000000000000000.
  return (
    message.match(QUOTED_NUMBER)?.some((quoted) => Math.abs(Number(quoted) / Number(text) - 1) < 1e-14) ??
    false
  )
}
