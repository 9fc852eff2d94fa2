/** Limits on the size of a request. A request that exceeds one is rejected with a 400. */
export interface Limits {
  /** The maximum characters in a query string or an object, or bytes in a body. Defaults to 1,048,576. */
  readonly inputSize: number
  /** The maximum number of parameters. Defaults to 5000. */
  readonly parameters: number
  /** The maximum characters in one name, value or list item. Defaults to 1000. */
  readonly valueLength: number
  /** The maximum number of items in one list. Defaults to 1000. */
  readonly listLength: number
  /** The maximum number of values in the whole request. Defaults to 10,000. */
  readonly values: number
  /** The maximum number of conditions. Defaults to 200. */
  readonly conditions: number
  /** The maximum nesting of groups and relations. Defaults to 10. */
  readonly depth: number
  /**
   * The maximum reads of related tables, to filter or to sort, after rules are applied. Unlimited by
   * default.
   */
  readonly subqueries: number
  /** The maximum number of words in `q`. Defaults to 20. */
  readonly searchWords: number
  /** The maximum number of values that one facet returns. Further values are left out. Defaults to 100. */
  readonly facetValues: number
  /**
   * The maximum rows that the lists in one response could hold: the page size times the limit of each requested
   * list. Defaults to 100,000.
   */
  readonly relatedRows: number
  /** The default and the maximum number of groups in a summary, and of buckets in a series. Defaults to 1000. */
  readonly summaryGroups: number
}

const DEFAULT_LIMITS: Limits = {
  inputSize: 1_048_576,
  parameters: 5000,
  valueLength: 1000,
  listLength: 1000,
  values: 10_000,
  conditions: 200,
  depth: 10,
  subqueries: Infinity,
  searchWords: 20,
  facetValues: 100,
  relatedRows: 100_000,
  summaryGroups: 1000,
}

/** What each limit counts, for error messages. */
const LIMIT_UNITS: Record<keyof Limits, string> = {
  inputSize: 'bytes of input',
  parameters: 'parameters',
  valueLength: 'characters in a name or a value',
  listLength: 'items in a list',
  values: 'values in all',
  conditions: 'conditions',
  depth: 'levels of nesting',
  subqueries: 'separate conditions and sorts on relations',
  searchWords: 'search words',
  facetValues: 'values of a facet',
  relatedRows: 'related rows in a response. Request a smaller page or fewer lists',
  summaryGroups: 'groups',
}

export function toLimits(overrides: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS }
  for (const [name, limit] of Object.entries(overrides)) {
    if (!isLimit(name))
      throw new TypeError(`"${name}" is not a limit. Use ${Object.keys(LIMIT_UNITS).join(', ')}.`)
    if (limit === undefined) continue
    if (!(limit >= 0)) throw new TypeError(`The limit "${name}" must be a number that is not negative.`)
    limits[name] = limit
  }
  return limits
}

function isLimit(name: string): name is keyof Limits {
  return Object.hasOwn(LIMIT_UNITS, name)
}

export function describeLimit(limits: Limits, name: keyof Limits): string {
  return `Expected at most ${limits[name]} ${LIMIT_UNITS[name]}.`
}

/**
 * The most items, members or issues that one structure can have within the `values` and `parameters` limits.
 */
export function getMaxEntries(limits: Limits): number {
  return limits.values + limits.parameters
}

/**
 * The maximum nesting of brackets and JSON. Each group takes two levels, and the innermost condition up to
 * six.
 */
export function getMaxNesting(limits: Limits): number {
  return limits.depth * 2 + 6
}

/** Counts a request's values and conditions, and throws a `FilterError` when a limit is exceeded. */
export interface LimitCounter {
  countValue(param: string, count?: number): void
  countCondition(param: string, count?: number): void
}
