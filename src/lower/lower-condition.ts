import {
  type ArrayFieldNode,
  type ColumnFieldNode,
  type FieldNode,
  isRelation,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { Operation, TimeSpan } from '../ast/filter-node.js'
import { getOperators } from '../ast/operators.js'
import type { Comparator, CoreTree, Scalar } from './core-node.js'
import { combine, toMany, toOne } from './fold.js'
import { canStore, toComparable, toSingleBound } from './storage.js'
import { toRanges } from './time-ranges.js'

/**
 * The whole of the null logic: a comparison with null is false, `ne` and `nin` are negations,
 * and a null array is an empty one.
 */
export function matchesNull({ op, value }: Operation): boolean {
  if (op === 'null' || op === 'isEmpty') return value
  if (op === 'hasAll') return value.length === 0
  return op === 'ne' || op === 'nin'
}

export function lowerCondition(operation: Operation, field: FieldNode, negated: boolean): CoreTree {
  if (field.kind === 'json' || !getOperators(field).includes(operation.op)) {
    throw new TypeError(`The field "${field.key}" has no operator "${operation.op}".`)
  }
  const nullPasses = matchesNull(operation) !== negated
  if (isRelation(field)) {
    return field.kind === 'one' ? toOne(field, !nullPasses, nullPasses) : toMany(field, true, nullPasses)
  }

  const rest =
    field.kind === 'array' ? lowerArray(operation, field, negated) : lowerScalar(operation, field, negated)
  if (!field.nullable) return rest
  if (nullPasses) return combine('or', [{ kind: 'null', field, negated: false }, rest])
  return rest === true ? { kind: 'null', field, negated: true } : rest
}

export const OPPOSITES = { eq: 'ne', ne: 'eq', gt: 'lte', gte: 'lt', lt: 'gte', lte: 'gt' } as const

const MATCHES = {
  contains: { atStart: false, atEnd: false, ignoreCase: false },
  startsWith: { atStart: true, atEnd: false, ignoreCase: false },
  endsWith: { atStart: false, atEnd: true, ignoreCase: false },
  ieq: { atStart: true, atEnd: true, ignoreCase: true },
  icontains: { atStart: false, atEnd: false, ignoreCase: true },
  istartsWith: { atStart: true, atEnd: false, ignoreCase: true },
  iendsWith: { atStart: false, atEnd: true, ignoreCase: true },
} as const

/** What the operation asks of a value that is not null. */
function lowerScalar(operation: Operation, field: ScalarFieldNode, negated: boolean): CoreTree {
  if (operation.op === 'null') return operation.value === negated
  if (field.type === 'datetime') {
    const ranges = toRanges(operation as Operation<TimeSpan>, negated)
    return typeof ranges === 'boolean' ? ranges : { kind: 'within', field, ranges }
  }

  const { op, value } = operation as Operation<Scalar>
  switch (op) {
    case 'eq':
    case 'ne':
    case 'gt':
    case 'gte':
    case 'lt':
    case 'lte':
      return compare(field, op, value, negated)
    case 'between':
      return combine(negated ? 'or' : 'and', [
        compare(field, 'gte', value[0], negated),
        compare(field, 'lte', value[1], negated),
      ])
    case 'in':
    case 'nin':
      return membership(field, value, (op === 'nin') !== negated)
    case 'contains':
    case 'startsWith':
    case 'endsWith':
    case 'ieq':
    case 'icontains':
    case 'istartsWith':
    case 'iendsWith': {
      const { atStart, atEnd, ignoreCase } = MATCHES[op]
      const text = String(atEnd ? toComparable(field, value) : value)
      if (text === '' && op === 'ieq') return compare(field, 'eq', text, negated)
      // No padded text ends in a space.
      if (text === '') return (value === '') !== negated
      return { kind: 'match', field, text, atStart, atEnd, ignoreCase, negated }
    }
    case 'null':
    case 'has':
    case 'hasAny':
    case 'hasAll':
    case 'isEmpty':
      throw new TypeError(`"${op}" does not compare scalars.`)
  }
}

function compare(field: ScalarFieldNode, op: Comparator, value: Scalar, negated: boolean): CoreTree {
  if (!canStore(field, value)) {
    if (op === 'eq' || op === 'ne') return (op === 'ne') !== negated
    return compare(field, ...toSingleBound(op, Number(value)), negated)
  }
  return { kind: 'compare', field, op: negated ? OPPOSITES[op] : op, value: toComparable(field, value) }
}

function membership(field: ScalarFieldNode, sent: readonly Scalar[], negated: boolean): CoreTree {
  const values = allComparable(field, sent)
  const [first] = values
  if (first === undefined) return negated
  if (values.every((value) => value === first)) return compare(field, 'eq', first, negated)
  return field.type === 'boolean' ? !negated : { kind: 'in', field, values, negated }
}

function allComparable(field: ColumnFieldNode, values: readonly Scalar[]): readonly Scalar[] {
  if (field.storage === field.type) return values
  return values.filter((value) => canStore(field, value)).map((value) => toComparable(field, value))
}

function lowerArray(operation: Operation, field: ArrayFieldNode, negated: boolean): CoreTree {
  const { op, value } = operation as Operation<Scalar>
  if (op === 'isEmpty') return { kind: 'array', field, test: op, values: [], negated: value === negated }
  const test = op === 'hasAny' ? op : 'hasAll'
  const sent = typeof value === 'object' ? value : [value]
  const values = allComparable(field, sent)
  if (test === 'hasAll' && values.length < sent.length) return negated
  if (values.length === 0) return (test === 'hasAll') !== negated
  return { kind: 'array', field, test, values, negated }
}
