import type { LoweredFacet } from '../../lower/facets.js'
import { lower } from '../../lower/lower.js'
import {
  createComparator,
  createFacetEncoder,
  type FacetResult,
  toRangeFacet,
  toValuesFacet,
} from '../shared/facet-results.js'
import { parseArrayItems } from '../shared/stored-values.js'
import { valueReader } from './json.js'
import { toTest } from './predicate.js'
import { byKeyOrColumn, isNull, type Row } from './row.js'

export function countFacet(all: readonly Row[], facet: LoweredFacet): FacetResult {
  const rows = all.filter(toTest(lower(facet.request)))
  const valuesOf = valuesReader(facet)

  if (facet.kind === 'range') {
    const compare = createComparator(facet.field)
    const values = rows.flatMap(valuesOf).filter((value) => !isNull(value) && !isInvalidDate(value))
    const furthest = (sign: number) =>
      values.reduce((best, value) => (sign * compare(value, best) > 0 ? value : best), values[0])
    return toRangeFacet(facet, furthest(-1), furthest(1))
  }

  const write = createFacetEncoder(facet.field)
  const counted = new Map<unknown, [stored: unknown, count: number, lastRow: number]>()
  for (const [at, row] of rows.entries()) {
    for (const stored of valuesOf(row)) {
      const value = write(stored)
      const [, count = 0, lastRow] = counted.get(value) ?? []
      if (lastRow !== at) counted.set(value, [stored, count + 1, at])
    }
  }
  return toValuesFacet(
    facet,
    Array.from(counted.values(), ([stored, count]) => [stored, count] as const),
  )
}

const isInvalidDate = (value: unknown) => value instanceof Date && Number.isNaN(value.getTime())

/** An absent to-one reads as a row whose fields are all null. */
function valuesReader({ path, field }: LoweredFacet): (row: Row) => unknown[] {
  const read = byKeyOrColumn(field, valueReader)
  return path.reduceRight<(row: Row) => unknown[]>(
    (inner, { relation: { kind, key }, scope }) => {
      const isInScope = toTest(scope)
      if (kind === 'many') return (row) => ((row[key] ?? []) as Row[]).filter(isInScope).flatMap(inner)
      return (row) => inner(!isNull(row[key]) && isInScope(row[key] as Row) ? (row[key] as Row) : {})
    },
    field.kind === 'array'
      ? (row) => parseArrayItems(read(row) ?? []).filter((item) => !isNull(item))
      : (row) => [read(row)],
  )
}
