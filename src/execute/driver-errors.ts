// Turns a database error that the client's input caused into a `FilterError`, so that it becomes a 400.

import { isJson } from '../ast/field-node.js'
import { FilterError, type FilterIssue } from '../ast/filter-error.js'
import { type ResolvedRequest, withOnlyNodes } from '../ast/resolved-request.js'
import { type CoreNode, listNodes } from '../lower/core-node.js'
import { lower } from '../lower/lower.js'
import type { Steps } from './steps.js'

/** The properties that drivers set on an error. Prisma and Drizzle wrap the driver's error in another. */
interface DriverError {
  readonly code?: unknown
  readonly errno?: unknown
  readonly originalCode?: unknown
  readonly message?: unknown
  readonly originalMessage?: unknown
  readonly sqlMessage?: unknown
  /** Postgres: the function that raised the error, and what the server was doing at the time. */
  readonly routine?: unknown
  readonly where?: unknown
  readonly cause?: DriverError
  readonly meta?: { readonly driverAdapterError?: DriverError }
}

/** Describes how an adapter compiled the client's input. It is used only after a statement has failed. */
export interface ClientInput {
  /** Returns the values that the adapter binds for a request's conditions. */
  getBoundValues(request: ResolvedRequest): readonly unknown[]
  /**
   * Whether the client's input uses this ungrouped column. Without a column, whether it filters by an
   * aggregate.
   */
  breaksGrouping?(column: string | undefined): boolean
}

const toCodeSet = (list: string) => new Set(list.split(' '))

/** The Postgres, MySQL and Prisma codes for a value that is out of range or invalid for its type. */
const BAD_VALUE = toCodeSet('22003 22007 22008 22009 22015 22P02 22P03 1264 1292 1366 1525 1690 P2007 P2020')

/** The Postgres and MySQL codes for text that a character set cannot represent. */
const BAD_CHARACTER = toCodeSet('22021 22P05 1267 1270 1271 1300 3854 3988')

/**
 * The MySQL codes for a decimal with more digits than any column allows. Only a forged cursor causes them.
 */
const BAD_PRECISION = toCodeSet('1425 1426 1427')

/** The Postgres code for a column that is neither in `group by` nor aggregated. */
const UNGROUPED = toCodeSet('42803')
/**
 * Captures `title` from `column "book.title" must appear in the GROUP BY clause`, also when it is translated.
 */
const QUOTED_COLUMN = /\.([^."»«]+?)\s?["»«]/

// The errors below have no specific code, so they are recognized by their messages. Postgres reports 0A000
// for every unsupported feature, and SQLite reports 1.
const CANNOT_MATCH = /nondeterministic collations are not supported|operator does not exist: .* !?~~/
/** Prisma finds null in JSON by comparing with the column. Postgres can compare `jsonb`, but not `json`. */
const CANNOT_SELECT_NULL = /operator does not exist: jsonb (?:>|<=) json\b/
const TOO_LARGE =
  /too many SQL variables|query parameter limit|parser stack overflow|Expression tree is too large|Timeout exceeded in regular expression/

/**
 * Runs `steps`, and throws a `FilterError` if the database fails because of the client's input. The caller's
 * query and the model's rules can fail with the same codes, and those errors are rethrown unchanged.
 *
 * The cause is inferred from the error alone, because running the statement again could repeat its writes.
 */
export function* mapDriverErrors<Result>(
  { clientInput }: { readonly clientInput?: ClientInput },
  request: ResolvedRequest,
  steps: Steps<Result>,
): Steps<Result> {
  try {
    return yield* steps
  } catch (cause) {
    const issue =
      clientInput && !(cause instanceof FilterError) && findClientIssue(cause, request, clientInput)
    throw issue ? new FilterError([{ ...issue, param: '' }], { cause }) : cause
  }
}

/** Returns the issue to report to the client, or `undefined` if the client did not cause the error. */
function findClientIssue(
  cause: unknown,
  request: ResolvedRequest,
  input: ClientInput,
): Omit<FilterIssue, 'param'> | undefined {
  const errors = listCauses(cause)
  // Read only the innermost message, because a wrapper's message may quote the whole statement.
  const error = errors.at(-1) ?? {}
  const message = getServerMessage(error)
  const hasCode = (codes: Set<string>) =>
    errors.some(({ code, errno, originalCode }) =>
      [code, errno, originalCode].some((candidate) => codes.has(String(candidate))),
    )

  const { cursor } = request
  const conditions = splitClientConditions(request)
  const getClientNodes = (): CoreNode[] => conditions.flatMap((condition) => listNodes(lower(condition)))
  const getClientValues = () =>
    isCausedByStoredValue(error, message)
      ? []
      : [...conditions.flatMap(input.getBoundValues), ...(cursor?.values ?? [])].flatMap(listTextForms)

  if (
    (hasCode(BAD_VALUE) && getClientValues().some((text) => isQuotedIn(message, text))) ||
    (hasCode(BAD_CHARACTER) && getClientValues().some((text) => /\0|\P{ASCII}/u.test(text))) ||
    (hasCode(BAD_PRECISION) && cursor)
  )
    return { code: 'invalid_value', message: 'Expected values that their fields can hold.' }
  if (hasCode(UNGROUPED) && input.breaksGrouping?.(QUOTED_COLUMN.exec(message)?.[1]))
    return { code: 'unknown_field', message: 'The results are grouped, so this field cannot be used.' }
  if (CANNOT_MATCH.test(message) && getClientNodes().some(({ kind }) => kind === 'match'))
    return {
      code: 'invalid_operator',
      message: 'The type or collation of a field does not support text matching.',
    }
  if (
    CANNOT_SELECT_NULL.test(message) &&
    getClientNodes().some((node) => node.kind === 'null' && isJson(node.field))
  )
    return {
      code: 'invalid_operator',
      message: 'This JSON field cannot be filtered for null. Prisma supports that only for jsonb.',
    }
  if (TOO_LARGE.test(message) && conditions.length > 0)
    return {
      code: 'limit_exceeded',
      message: 'The filter is too large for this database. Use fewer conditions or less nesting.',
    }
  return undefined
}

/**
 * Returns one request for each of the client's conditions, so that lowering cannot simplify any of them away.
 */
export function splitClientConditions(request: ResolvedRequest): ResolvedRequest[] {
  return request.clientValues.map((node) => withOnlyNodes(request, [node]))
}

const MAX_CAUSE_DEPTH = 4

/** Lists an error and its causes. The driver's error is the last. */
function listCauses(error: unknown, depth = 0): DriverError[] {
  if (typeof error !== 'object' || error === null || depth > MAX_CAUSE_DEPTH) return []
  const { meta, cause } = error as DriverError
  return [error, ...listCauses(meta?.driverAdapterError ?? cause, depth + 1)]
}

/** Returns the database's own words. Knex rewrites a message as `<statement> - <message>`, often with the values. */
function getServerMessage({ originalMessage, sqlMessage, message }: DriverError): string {
  const text = String(originalMessage ?? sqlMessage ?? message)
  if (!/^(?:select|with) /.test(text)) return text
  // The statement has a minus sign only within quotation marks or parentheses.
  let depth = 0
  for (const { 0: token, index } of text.matchAll(/'[^']*'|"[^"]*"|[()]| - /g)) {
    if (token === '(') depth++
    else if (token === ')') depth--
    else if (token === ' - ' && depth === 0) return text.slice(index + token.length)
  }
  return text
}

/**
 * Whether Postgres failed on a stored value, and not on a parameter. From version 14, Postgres names the
 * parameter (`$1`) that it could not parse.
 */
function isCausedByStoredValue({ routine, where }: DriverError, message: string): boolean {
  return routine !== undefined && !/\$\d/.test(`${where} ${message}`)
}

/** Lists the texts that an error may quote for a bound value: `{1,2}` gives `{1,2}`, `1` and `2`. */
function listTextForms(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(listTextForms)
  const text = value instanceof Date ? value.toJSON() : String(value)
  if (!/^\{.*\}$/s.test(text)) return [text]
  const items = text.slice(1, -1).matchAll(/"((?:[^"\\]|\\.)*)"|[^,]+/gs)
  return [text, ...Array.from(items, ([unquoted, quoted]) => quoted?.replace(/\\(.)/gs, '$1') ?? unquoted)]
}

/** A server whose messages are translated uses the quotation marks of its language. */
const QUOTE = '["\'`«»„“”]'
const QUOTED_NUMBER = new RegExp(`(?<=${QUOTE} ?)-?\\d[\\d.e+-]*(?= ?${QUOTE})`, 'g')

/** MySQL truncates a long value in its messages, so only this many characters are compared. */
const MAX_QUOTED_LENGTH = 64

/** Whether an error message contains the text in quotation marks. */
function isQuotedIn(message: string, text: string): boolean {
  const literal = text.slice(0, MAX_QUOTED_LENGTH).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  const end = text.length > MAX_QUOTED_LENGTH ? '' : ` ?${QUOTE}`
  if (new RegExp(`${QUOTE} ?${literal}${end}`).test(message)) return true
  // Prisma reformats numbers, so compare them by value: it sends 1e39 as
  // 999999999999999900000000000000000000000.
  return (
    message.match(QUOTED_NUMBER)?.some((quoted) => Math.abs(Number(quoted) / Number(text) - 1) < 1e-14) ??
    false
  )
}
