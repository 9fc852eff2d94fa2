export interface Limits {
  /** Characters of a query string or an object, or bytes of a body. */
  readonly inputSize: number
  readonly parameters: number
  /** Characters of one name, one value or one item of a list. */
  readonly valueLength: number
  readonly listLength: number
  /** Values in the whole request. */
  readonly values: number
  readonly conditions: number
  /** Levels of groups and relations. */
  readonly depth: number
  /** Reads of related tables, to filter or to sort, once rules have been applied. Unlimited by default. */
  readonly subqueries: number
  readonly searchWords: number
  /** Values that one facet gives. */
  readonly facetValues: number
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
}

const COUNTED: Record<keyof Limits, string> = {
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
}

export function toLimits(overrides: Partial<Limits> = {}): Limits {
  const limits = { ...DEFAULT_LIMITS }
  for (const [name, limit] of Object.entries(overrides)) {
    if (!isLimit(name))
      throw new TypeError(`"${name}" is not a limit. Use ${Object.keys(COUNTED).join(', ')}.`)
    if (limit === undefined) continue
    if (!(limit >= 0)) throw new TypeError(`The limit "${name}" must be a number that is not negative.`)
    limits[name] = limit
  }
  return limits
}

function isLimit(name: string): name is keyof Limits {
  return Object.hasOwn(COUNTED, name)
}

export function describeLimit(limits: Limits, name: keyof Limits): string {
  return `Expected at most ${limits[name]} ${COUNTED[name]}.`
}

/** How many items, members or problems a structure may have before it cannot be within `values` and `parameters`. */
export function getMaxParts(limits: Limits): number {
  return limits.values + limits.parameters
}

/** How deep brackets and JSON may nest: a group takes two levels, and its innermost condition up to six. */
export function getMaxNesting(limits: Limits): number {
  return limits.depth * 2 + 6
}

/** Counts what one request uses of the limits, and throws a `FilterError` when it passes one. */
export interface LimitCounter {
  countValue(param: string, count?: number): void
  countCondition(param: string, count?: number): void
}
