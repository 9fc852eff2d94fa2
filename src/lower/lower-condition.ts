import { removeAccents } from '../ast/accents.js'
import {
  type ArrayFieldNode,
  type ColumnFieldNode,
  type FieldNode,
  isRelation,
  type ScalarFieldNode,
} from '../ast/field-node.js'
import type { Operation, TimeSpan } from '../ast/filter-node.js'
import { getOperators } from '../ast/operators.js'
import type { ArrayTest, Comparator, CoreTree, Scalar, TextMatch } from './core-node.js'
import { combine, toMany, toOne } from './fold.js'
import { canStore, toComparable, toSinglePrecisionBound } from './storage.js'
import { toTimeRanges } from './time-ranges.js'

/**
 * Whether an operation matches null. This defines all the null logic: a comparison with null is false, `ne`
 * and `nin` are negations, and a null array counts as empty.
 */
export function matchesNull({ op, value }: Operation): boolean {
  if (op === 'null' || op === 'isEmpty') return value
  if (op === 'hasAll') return value.length === 0
  return op === 'ne' || op === 'nin'
}

/** Lowers one condition, with an explicit null test if needed: `x[ne]=1` becomes `x is null or x <> 1`. */
export function lowerCondition(operation: Operation, field: FieldNode, negated: boolean): CoreTree {
  if (field.kind === 'json' || !getOperators(field).includes(operation.op)) {
    throw new TypeError(`The field "${field.key}" has no operator "${operation.op}".`)
  }
  const includesNull = matchesNull(operation) !== negated
  if (isRelation(field)) {
    // The operator is `null` or `isEmpty`, which only asks whether a related row exists.
    return field.kind === 'one'
      ? toOne(field, !includesNull, includesNull)
      : toMany(field, true, includesNull)
  }

  const valueTest =
    'ignoreAccents' in operation && operation.ignoreAccents
      ? lowerIgnoringAccents(operation, field, negated)
      : lowerValueTest(operation, field, negated)
  if (!field.nullable) return valueTest
  if (includesNull) return combine('or', [{ kind: 'null', field, negated: false }, valueTest])
  return valueTest === true ? { kind: 'null', field, negated: true } : valueTest
}

function lowerValueTest(
  operation: Operation,
  field: ScalarFieldNode | ArrayFieldNode,
  negated: boolean,
): CoreTree {
  return field.kind === 'array'
    ? lowerArray(operation, field, negated)
    : lowerScalar(operation, field, negated)
}

function lowerIgnoringAccents(
  { op, value }: Operation,
  field: ScalarFieldNode | ArrayFieldNode,
  negated: boolean,
): CoreTree {
  if ((op !== 'icontains' && op !== 'has') || field.type !== 'string')
    throw new TypeError(
      `Only "icontains" and "has" on text can ignore accents, but "${field.key}" has "${op}".`,
    )
  const test = lowerValueTest({ op, value: removeAccents(String(value)) }, field, negated)
  return typeof test === 'boolean' ? test : { ...(test as TextMatch | ArrayTest), ignoreAccents: true }
}

/** The negation of each comparison, for values that are not null. */
export const OPPOSITES = { eq: 'ne', ne: 'eq', gt: 'lte', gte: 'lt', lt: 'gte', lte: 'gt' } as const

const MATCH_OPTIONS = {
  contains: { atStart: false, atEnd: false, ignoreCase: false },
  startsWith: { atStart: true, atEnd: false, ignoreCase: false },
  endsWith: { atStart: false, atEnd: true, ignoreCase: false },
  ieq: { atStart: true, atEnd: true, ignoreCase: true },
  icontains: { atStart: false, atEnd: false, ignoreCase: true },
  istartsWith: { atStart: true, atEnd: false, ignoreCase: true },
  iendsWith: { atStart: false, atEnd: true, ignoreCase: true },
} as const

/** Lowers an operation for non-null values. `lowerCondition` handles null. */
function lowerScalar(operation: Operation, field: ScalarFieldNode, negated: boolean): CoreTree {
  if (operation.op === 'null') return operation.value === negated
  if (field.type === 'datetime') {
    const ranges = toTimeRanges(operation as Operation<TimeSpan>, negated)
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
      return lowerComparison(field, op, value, negated)
    case 'between':
      return combine(negated ? 'or' : 'and', [
        lowerComparison(field, 'gte', value[0], negated),
        lowerComparison(field, 'lte', value[1], negated),
      ])
    case 'in':
    case 'nin':
      return lowerMembership(field, value, (op === 'nin') !== negated)
    case 'contains':
    case 'startsWith':
    case 'endsWith':
    case 'ieq':
    case 'icontains':
    case 'istartsWith':
    case 'iendsWith': {
      const { atStart, atEnd, ignoreCase } = MATCH_OPTIONS[op]
      const text = String(atEnd ? toComparable(field, value) : value)
      if (text === '' && op === 'ieq') return lowerComparison(field, 'eq', text, negated)
      // Every value contains the empty string. If the text is empty only because its padding was removed,
      // nothing matches, since padded values are compared without trailing spaces.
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

/** A result of `true` or `false` means that the comparison holds for every non-null value, or for none. */
function lowerComparison(field: ScalarFieldNode, op: Comparator, value: Scalar, negated: boolean): CoreTree {
  if (!canStore(field, value)) {
    if (op === 'eq' || op === 'ne') return (op === 'ne') !== negated
    return lowerComparison(field, ...toSinglePrecisionBound(op, Number(value)), negated)
  }
  return { kind: 'compare', field, op: negated ? OPPOSITES[op] : op, value: toComparable(field, value) }
}

function lowerMembership(field: ScalarFieldNode, operands: readonly Scalar[], negated: boolean): CoreTree {
  const values = toComparableList(field, operands)
  const [first] = values
  if (first === undefined) return negated
  if (values.every((value) => value === first)) return lowerComparison(field, 'eq', first, negated)
  // Two different booleans cover every non-null value.
  return field.type === 'boolean' ? !negated : { kind: 'in', field, values, negated }
}

/** Applies `toComparable` to each value, and drops the values that the column cannot store. */
function toComparableList(field: ColumnFieldNode, values: readonly Scalar[]): readonly Scalar[] {
  if (field.storage === field.type) return values
  return values.filter((value) => canStore(field, value)).map((value) => toComparable(field, value))
}

function lowerArray(operation: Operation, field: ArrayFieldNode, negated: boolean): CoreTree {
  const { op, value } = operation as Operation<Scalar>
  if (op === 'isEmpty') return { kind: 'array', field, test: op, values: [], negated: value === negated }
  const test = op === 'hasAny' ? op : 'hasAll'
  const operands = typeof value === 'object' ? value : [value]
  const values = toComparableList(field, operands)
  if (test === 'hasAll' && values.length < operands.length) return negated
  if (values.length === 0) return (test === 'hasAll') !== negated
  return { kind: 'array', field, test, values, negated }
}
