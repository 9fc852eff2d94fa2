// What each adapter can do. Tests check these flags and never an adapter's name, so a new adapter starts from
// `sqlCapabilities` and overrides only what it does differently.

/** An adapter that writes its own SQL for `engine`. */
export function sqlCapabilities(engine) {
  return {
    /** The engine that evaluates the filter, or null in memory. */
    database: engine,
    /** False if the adapter has a copy of the rows, which only its own `execute(text)` can change. */
    sharesDatabase: true,
    /** False if it lacks the depot's columns and relations that a Prisma schema cannot declare. */
    seesWholeSchema: true,
    /** Whether a model picked from a Drizzle schema has the names that it expects. */
    runsDrizzleModels: true,

    /** The operators that ignore case, if they are not the usual ones. */
    foldedOperators: undefined,
    /** False if the column's collation decides whether `contains` and `startsWith` ignore case. */
    overridesCollation: true,
    /** Whether a search can ignore accents. */
    ignoresAccents: true,
    searchesFullText: true,
    /** Whether `%` and `_` can be searched for. */
    escapesWildcards: true,
    /** Whether `endsWith` and `ieq` work on padded `char(n)` text. */
    matchesEndOfPaddedText: true,
    /** Whether `icontains` can look for a trailing space in padded text. */
    matchesSpaceInPaddedText: true,

    filtersJson: true,
    /** Whether it can read a JSON column that holds text which is not JSON, as one on SQLite can. */
    readsInvalidJson: true,
    /** Whether a JSON key can be a whole number. */
    filtersNumericJsonKeys: true,
    /** Whether a filter can select null in a Postgres column of the type `json`, as opposed to `jsonb`. */
    filtersNullInPlainJson: true,
    /** Whether a negation finds the nulls of a column that the model does not mark as nullable. */
    findsUndeclaredNulls: true,

    /** Whether a boolean stored as 2 is the same as one stored as 1, in arrays and in every sort term. */
    normalizesBooleans: true,
    /** Whether every operator accepts the time 24:00. */
    comparesEndOfDay: true,
    /** Whether it reads infinite dates, years below 100 and times outside a day. */
    readsUnusualDates: true,
    /** Whether it can compare a signed column with an integer beyond 64 signed bits. */
    bindsWideIntegers: true,
    /** Whether every double reaches the database with all its digits. */
    bindsExactFloats: true,
    /** True if its rows in memory hold decimals as JavaScript numbers. */
    readsDecimalsAsDoubles: false,
    /** Whether it sorts this datetime field by the millisecond only. */
    dropsMicroseconds: () => false,

    /** False if it can only test whether related rows exist, and sort by their count. */
    computesAggregates: true,
    /** False if it rejects a request that needs the value of a formula. */
    hasFormulas: true,

    sortsByJson: true,
    /** Whether it can sort by a relation that has a scope. */
    sortsWithinScopes: true,
    /** Whether it can choose where the nulls of a related field sort. */
    placesRelatedNulls: true,
    /** Whether a cursor can hold a relation's count, or bytes. */
    cursorsHoldAnyValue: true,
    cursorsHoldMicroseconds: true,
    /** False if a facet of a related field or an array needs a closed set of values, such as an enum. */
    countsAnyFacet: true,

    /** Limits that are lower than the engine's own. */
    maxBoundValues: Infinity,
    maxToOneConditions: Infinity,
    negatesManyToOnes: true,
    nestsDeepSubqueries: true,
  }
}

export function prismaCapabilities(engine) {
  const byEngine = {
    postgres: { matchesSpaceInPaddedText: false, negatesManyToOnes: false },
    mysql: {
      foldedOperators: [],
      overridesCollation: false,
      filtersJson: false,
      comparesEndOfDay: false,
      maxToOneConditions: 50,
    },
    sqlite: {
      sharesDatabase: false,
      readsInvalidJson: false,
      foldedOperators: ['contains', 'endsWith', 'ieq', 'icontains', 'istartsWith', 'iendsWith'],
      escapesWildcards: false,
      matchesEndOfPaddedText: false,
      matchesSpaceInPaddedText: false,
      filtersJson: false,
      dropsMicroseconds: () => true,
      maxBoundValues: 950,
      maxToOneConditions: 50,
      nestsDeepSubqueries: false,
    },
  }
  return {
    ...sqlCapabilities(engine),
    seesWholeSchema: false,
    runsDrizzleModels: false,
    ignoresAccents: false,
    searchesFullText: false,
    filtersNumericJsonKeys: false,
    filtersNullInPlainJson: false,
    findsUndeclaredNulls: false,
    normalizesBooleans: false,
    readsUnusualDates: false,
    bindsWideIntegers: false,
    bindsExactFloats: false,
    computesAggregates: false,
    hasFormulas: false,
    sortsByJson: false,
    sortsWithinScopes: false,
    placesRelatedNulls: false,
    cursorsHoldAnyValue: false,
    cursorsHoldMicroseconds: false,
    countsAnyFacet: false,
    ...byEngine[engine],
  }
}

/** The memory adapter, over rows that were loaded from an engine, from `JSON` or through `Prisma`. */
export function memoryCapabilities(source) {
  const bySource = {
    postgres: { dropsMicroseconds: (field) => field === 'createdAt' },
    sqlite: { readsDecimalsAsDoubles: true },
    Prisma: { seesWholeSchema: false, dropsMicroseconds: () => true },
  }
  return { ...sqlCapabilities(null), ...bySource[source] }
}

/** Picks the adapters whose filters one of these engines evaluates. */
export function runsOn(...engines) {
  return ({ database }) => engines.includes(database)
}

/** Picks the adapters that have a capability, as in `describe.each(adapters.filter(has('filtersJson')))`. */
export function has(capability) {
  if (!(capability in sqlCapabilities(null))) throw new Error(`Unknown capability: ${capability}`)
  return (adapter) => Boolean(adapter[capability])
}

/** Picks the adapters that do not have a capability. */
export function lacks(capability) {
  const hasIt = has(capability)
  return (adapter) => !hasIt(adapter)
}

/** Whether the nulls of a related field sort first, as MySQL and SQLite have them by default. */
export function sortsRelatedNullsFirst({ placesRelatedNulls, database }) {
  return !placesRelatedNulls && database !== 'postgres'
}
