import type { FieldNode, ScalarType } from './field-node.js'

/** The operand of each operator: one value, a list, a pair of bounds, or a flag (true or false). */
export const OPERANDS = {
  eq: 'value',
  ne: 'value',
  in: 'list',
  nin: 'list',
  null: 'flag',
  gt: 'value',
  gte: 'value',
  lt: 'value',
  lte: 'value',
  between: 'pair',
  contains: 'value',
  startsWith: 'value',
  endsWith: 'value',
  ieq: 'value',
  icontains: 'value',
  istartsWith: 'value',
  iendsWith: 'value',
  has: 'value',
  hasAny: 'list',
  hasAll: 'list',
  isEmpty: 'flag',
} as const

export type Operator = keyof typeof OPERANDS

/** The operators with a given operand: `OperatorTaking<'flag'>` is `'null' | 'isEmpty'`. */
export type OperatorTaking<Operand> = {
  [O in Operator]: (typeof OPERANDS)[O] extends Operand ? O : never
}[Operator]

const EQUALITY_OPERATORS = ['eq', 'ne', 'in', 'nin', 'null'] as const
const ORDERED_OPERATORS = [...EQUALITY_OPERATORS, 'gt', 'gte', 'lt', 'lte', 'between'] as const
const TEXT_OPERATORS = [
  ...ORDERED_OPERATORS,
  'contains',
  'startsWith',
  'endsWith',
  'ieq',
  'icontains',
  'istartsWith',
  'iendsWith',
] as const

const OPERATORS_BY_KIND = {
  string: TEXT_OPERATORS,
  boolean: EQUALITY_OPERATORS,
  int: ORDERED_OPERATORS,
  bigint: ORDERED_OPERATORS,
  float: ORDERED_OPERATORS,
  decimal: ORDERED_OPERATORS,
  uuid: EQUALITY_OPERATORS,
  enum: EQUALITY_OPERATORS,
  date: ORDERED_OPERATORS,
  time: ORDERED_OPERATORS,
  datetime: ORDERED_OPERATORS,
  array: ['has', 'hasAny', 'hasAll', 'isEmpty'],
  json: [],
  one: ['null'],
  many: ['isEmpty'],
} as const satisfies Record<ScalarType | 'array' | 'json' | 'one' | 'many', readonly Operator[]>

/** The operators of a field kind: `OperatorOf<'many'>` is `'isEmpty'`. */
export type OperatorOf<Kind> = Kind extends keyof typeof OPERATORS_BY_KIND
  ? (typeof OPERATORS_BY_KIND)[Kind][number]
  : never

export function getOperators(field: FieldNode): readonly Operator[] {
  return OPERATORS_BY_KIND[field.kind === 'scalar' ? field.type : field.kind]
}

export const QUANTIFIERS = ['some', 'every', 'none'] as const

export type Quantifier = (typeof QUANTIFIERS)[number]
