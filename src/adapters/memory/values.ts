import type { ArrayFieldNode, ScalarFieldNode } from '../../ast/field-node.js'
import type { RelationStep } from '../../lower/core-node.js'
import type { LoweredValue, ValueField, ValueSource } from '../../lower/value.js'
import { createAggregateReader } from './aggregate.js'
import { createRelevanceReader } from './full-text.js'
import { createColumnReader } from './json.js'
import { compilePredicate } from './predicate.js'
import { isNull, type MemoryRow, withColumnFallback } from './row.js'

export type ValueReader = (row: MemoryRow) => unknown

/** Returns a function that reads a value through its to-one relations. */
export function createValueReader({
  path,
  field,
}: LoweredValue<ScalarFieldNode | ArrayFieldNode>): ValueReader {
  return path.reduceRight((readRelated, step) => {
    const getRelated = createToOneReader(step)
    return (row) => readRelated(getRelated(row) ?? ABSENT_ROW)
  }, createFieldReader(field))
}

/** An absent to-one has null in every column, and no related rows. */
export const ABSENT_ROW: MemoryRow = Object.freeze(Object.create(null))

/** Returns a function that reads a to-one's row, or null if it is missing or out of scope. */
export function createToOneReader({
  relation: { key },
  scope,
}: RelationStep): (row: MemoryRow) => MemoryRow | null {
  const isInScope = compilePredicate(scope)
  return (row) => {
    const related = row[key] as MemoryRow | null | undefined
    return isNull(related) || !isInScope(related) ? null : related
  }
}

function createFieldReader(field: ValueField<ScalarFieldNode | ArrayFieldNode>): ValueReader {
  const source: ValueSource = field.source
  if (source.kind === 'rank') return createRelevanceReader(source)
  if (source.kind === 'aggregate')
    return createAggregateReader(field.key, source, compilePredicate(source.scope))
  return withColumnFallback(field, createColumnReader)
}
