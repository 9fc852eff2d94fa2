import type { JoinSpec } from '../../ast/field-node.js'
import { type Engine, fromSqlType } from '../sql-types.js'
import { type ColumnInfo, isUniqueKey, type TableInfo } from './catalogue.js'
import type { Checker } from './checker.js'

export type JoinColumns = Pick<JoinSpec, 'from' | 'to'>

/**
 * Checks that the columns of a join exist, can be compared, and agree with the foreign keys.
 * Returns their names in SQL, or `undefined` after reporting a problem.
 */
export function checkJoin(
  checker: Checker,
  left: TableInfo,
  right: TableInfo,
  join: JoinColumns,
  path: string,
): JoinColumns | undefined {
  const requireColumns = (table: TableInfo, names: readonly string[]) =>
    names.map((name) =>
      checker.requireColumn(table, name, path, (similar) => `Write '${similar}' in the link.`),
    )
  const from = requireColumns(left, join.from)
  const to = requireColumns(right, join.to)
  if (!from.every((column) => !!column) || !to.every((column) => !!column)) return undefined

  for (const [index, leftColumn] of from.entries()) {
    const rightColumn = to[index] as ColumnInfo
    if (areComparable(leftColumn, rightColumn, checker.catalogue.engine)) continue
    const sides = `${describeColumn(left, leftColumn)} with ${describeColumn(right, rightColumn)}`
    return checker.reportError(path, `The link compares ${sides}. Link columns of one type.`)
  }

  const resolved = { from: from.map(({ name }) => name), to: to.map(({ name }) => name) }
  const conflict = findForeignKeyConflict(left, right, resolved)
  return conflict ? checker.reportError(path, conflict) : resolved
}

function describeColumn(table: TableInfo, { name, type, collation }: ColumnInfo): string {
  return `${table.name}.${name} (${collation ? `${type} in ${collation}` : type})`
}

/** Comparing columns of different type families fails on Postgres, and makes MySQL read text as a number. */
function areComparable(left: ColumnInfo, right: ColumnInfo, engine: Engine): boolean {
  if (engine === 'sqlite') return true
  if (left.collation && right.collation && left.collation !== right.collation) return false
  return getTypeFamily(left, engine) === getTypeFamily(right, engine)
}

function getTypeFamily({ type }: ColumnInfo, engine: Engine): string {
  const fieldType = fromSqlType(type, engine).type
  if (fieldType === 'other' && engine === 'postgres') return type.replace('cidr', 'inet')
  return fieldType.replace(/bigint|decimal|float|boolean/, 'int').replace('datetime', 'date')
}

/**
 * Detects a join on the wrong columns, when a foreign key links the two tables through different columns.
 * There are two symptoms: a side of the join refers to a third table, or both sides are primary keys.
 */
function findForeignKeyConflict(
  left: TableInfo,
  right: TableInfo,
  { from, to }: JoinColumns,
): string | undefined {
  const leftSide = { table: left, names: from, other: right, targets: listReferencedTables(left, from) }
  const rightSide = { table: right, names: to, other: left, targets: listReferencedTables(right, to) }
  const sides = [leftSide, rightSide]
  const followsForeignKey = sides.some(({ targets, other }) => targets.includes(other.name))
  const referToSameTable = leftSide.targets.some((name) => rightSide.targets.includes(name))
  if (followsForeignKey || referToSameTable) return undefined

  const joinsPrimaryKeys = sides.every(
    ({ table, names }) => table.indexes.find(isUniqueKey)?.columns.join() === names.join(),
  )
  for (const { table, names, other, targets } of sides) {
    const [thirdTable] = targets
    const foreignKey = table.foreignKeys.find((key) => key.table === other.name)
    if (!foreignKey || !(thirdTable || joinsPrimaryKeys)) continue
    const symptom = thirdTable ? `refers to "${thirdTable}"` : "is that table's primary key"
    return `${table.name} (${names.join(', ')}) ${symptom}. To reach "${other.name}", link by (${foreignKey.columns.join(', ')}).`
  }
}

/** The tables referenced by foreign keys on exactly these columns. */
function listReferencedTables(table: TableInfo, names: readonly string[]): string[] {
  return table.foreignKeys
    .filter(({ columns }) => columns.toSorted().join() === names.toSorted().join())
    .map((key) => key.table)
}
