import type { FieldNode, ScalarType } from './field-node.js'

/** What each operator takes: one value of the field's type, a list, two bounds, or true/false. */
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

export type OperatorTaking<Operand> = {
  [O in Operator]: (typeof OPERANDS)[O] extends Operand ? O : never
}[Operator]

const EQUALITY = ['eq', 'ne', 'in', 'nin', 'null'] as const
const ORDER = [...EQUALITY, 'gt', 'gte', 'lt', 'lte', 'between'] as const
const TEXT = [
  ...ORDER,
  'contains',
  'startsWith',
  'endsWith',
  'ieq',
  'icontains',
  'istartsWith',
  'iendsWith',
] as const

const OPERATORS = {
  string: TEXT,
  boolean: EQUALITY,
  int: ORDER,
  bigint: ORDER,
  float: ORDER,
  decimal: ORDER,
  uuid: EQUALITY,
  enum: EQUALITY,
  date: ORDER,
  time: ORDER,
  datetime: ORDER,
  array: ['has', 'hasAny', 'hasAll', 'isEmpty'],
  json: [],
  one: ['null'],
  many: ['isEmpty'],
} as const satisfies Record<ScalarType | 'array' | 'json' | 'one' | 'many', readonly Operator[]>

export type OperatorOf<Kind> = Kind extends keyof typeof OPERATORS ? (typeof OPERATORS)[Kind][number] : never

export function getOperators(field: FieldNode): readonly Operator[] {
  return OPERATORS[field.kind === 'scalar' ? field.type : field.kind]
}

export const QUANTIFIERS = ['some', 'every', 'none'] as const

export type Quantifier = (typeof QUANTIFIERS)[number]
