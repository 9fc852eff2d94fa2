import {
  createComparator,
  createFacetEncoder,
  type FacetResult,
  toRangeFacet,
  toValuesFacet,
} from '../../execute/facet-results.js'
import { parseArrayItems } from '../../execute/values/compare.js'
import type { LoweredFacet } from '../../lower/facets.js'
import { lower } from '../../lower/lower.js'
import { createValueReader } from './json.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow, withColumnFallback } from './row.js'

type ValuesReader = (row: MemoryRow) => unknown[]

/** Computes one facet over the rows that match its filter. */
export function countFacet(allRows: readonly MemoryRow[], facet: LoweredFacet): FacetResult {
  const rows = allRows.filter(compilePredicate(lower(facet.request)))
  const readValues = createValuesReader(facet)

  if (facet.kind === 'range') {
    const compare = createComparator(facet.field)
    const values = rows.flatMap(readValues).filter((value) => !isNull(value) && !isInvalidDate(value))
    const min = values.reduce((best, value) => (compare(value, best) < 0 ? value : best), values[0])
    const max = values.reduce((best, value) => (compare(value, best) > 0 ? value : best), values[0])
    return toRangeFacet(facet, min, max)
  }

  const encode = createFacetEncoder(facet.field)
  const counts = new Map<unknown, [stored: unknown, count: number, lastRowIndex: number]>()
  for (const [rowIndex, row] of rows.entries()) {
    for (const stored of readValues(row)) {
      const value = encode(stored)
      const [, count = 0, lastRowIndex] = counts.get(value) ?? []
      // A row counts once for a value, even if an array or a to-many relation repeats that value.
      if (lastRowIndex !== rowIndex) counts.set(value, [stored, count + 1, rowIndex])
    }
  }
  return toValuesFacet(
    facet,
    Array.from(counts.values(), ([stored, count]) => [stored, count] as const),
  )
}

const isInvalidDate = (value: unknown) => value instanceof Date && Number.isNaN(value.getTime())

/**
 * Returns a function that lists a row's values for a facet. A missing to-one row gives null for each field.
 */
function createValuesReader({ path, field }: LoweredFacet): ValuesReader {
  const read = withColumnFallback(field, createValueReader)
  const readField: ValuesReader =
    field.kind === 'array'
      ? (row) => parseArrayItems(read(row) ?? []).filter((item) => !isNull(item))
      : (row) => [read(row)]
  return path.reduceRight<ValuesReader>((readRelated, { relation: { kind, key }, scope }) => {
    const isInScope = compilePredicate(scope)
    if (kind === 'many')
      return (row) => ((row[key] ?? []) as MemoryRow[]).filter(isInScope).flatMap(readRelated)
    return (row) => {
      const related = row[key] as MemoryRow | null | undefined
      return readRelated(!isNull(related) && isInScope(related) ? related : {})
    }
  }, readField)
}
