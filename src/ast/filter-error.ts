/**
 * One problem with a request. `param` is the decoded parameter name that the client sent. It is empty if the
 * problem concerns the whole request.
 *
 * @example
 * const issues: readonly FilterIssue[] = books.safeParse('price=cheap').error?.issues ?? []
 */
export interface FilterIssue {
  readonly code: IssueCode
  readonly param: string
  readonly message: string
  /** Where the problem is in typed input, such as `['or', 0, 'id']`. Set by `parseInput` and `inputSchema`. */
  readonly path?: readonly (string | number)[]
}

export const ISSUE_CODES = [
  'unknown_field',
  'invalid_operator',
  'invalid_value',
  'missing_value',
  'malformed',
  'limit_exceeded',
] as const

export type IssueCode = (typeof ISSUE_CODES)[number]

const ISSUES_IN_MESSAGE = 3
const BRAND = Symbol.for('lhs-brackets.error')

/**
 * The error for an invalid request, with HTTP status 400. It lists every problem found, and is safe to show
 * to the client.
 *
 * @example
 * try {
 *   books.parse('price[lt]=cheap')
 * } catch (error) {
 *   if (error instanceof FilterError) console.log(error.status, error.toProblem())
 * }
 */
export class FilterError extends Error {
  override readonly name = 'FilterError'
  readonly status = 400
  readonly statusCode = 400
  readonly issues: readonly FilterIssue[]

  constructor(issues: readonly FilterIssue[], options?: { readonly cause?: unknown }) {
    const shown = issues
      .slice(0, ISSUES_IN_MESSAGE)
      .map(({ param, message }) => (param ? `${truncate(param, 80)}: ${message}` : message))
    const more = issues.length - shown.length
    super(shown.join(' ') + (more > 0 ? ` (and ${more} more)` : ''), options)
    this.issues = issues
  }

  /** The body of an `application/problem+json` response (RFC 9457). */
  toProblem(): { type: string; title: string; status: 400; detail: string; issues: readonly FilterIssue[] } {
    return {
      type: 'about:blank',
      title: 'Bad Request',
      status: 400,
      detail: this.message,
      issues: this.issues,
    }
  }
}

// A process may load both the CommonJS and the ES module build. The brand lets `instanceof` recognize an
// error from either.
Object.defineProperty(FilterError.prototype, BRAND, { value: true })
Object.defineProperty(FilterError, Symbol.hasInstance, {
  value(this: unknown, value: unknown) {
    return this === FilterError
      ? BRAND in Object(value)
      : Function.prototype[Symbol.hasInstance].call(this, value)
  },
})

/** Quotes the start of a client's text for a message. */
export function quoteExcerpt(text: string): string {
  return JSON.stringify(truncate(text, 40))
}

const NAMES_IN_MESSAGE = 20

/** Joins names for an error message, and cuts a long list short. */
export function listNames(names: readonly string[]): string {
  return names.slice(0, NAMES_IN_MESSAGE).join(', ') + (names.length > NAMES_IN_MESSAGE ? ', …' : '')
}

export function truncate(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length)}…` : text
}
