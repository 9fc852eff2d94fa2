// Computes groups in one statement. From the inside out, it has these levels:
//
//   matching    the caller's query with the filter, selecting what the keys and the measures need
//   grouprows   one row for each matching row and combination of its keys, after the joins
//   allgroups   the GROUP BY
//   firstgroups the first groups in order, whose values the statement then selects as exact text

import type { ArrayFieldNode, ColumnFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { throwFilterError } from '../execute/errors.js'
import type { GroupStore } from '../execute/store.js'
import { listInOrder } from '../lower/aggregates.js'
import type { GroupKey, GroupQuery, Measure } from '../lower/groups.js'
import { lower } from '../lower/lower.js'
import { isMultiValued, type LoweredValue, type NumberedValue } from '../lower/value.js'
import { compileAggregation, compileRank } from './aggregate.js'
import { type BaseQuery, prepareQuery, type QueryRunner } from './base-query.js'
import { nameColumns, toColumnName } from './column-names.js'
import { bindValue, type CompileContext } from './context.js'
import { joinValues } from './join-values.js'
import { compileOrder } from './order-by.js'
import { Projection } from './projection.js'
import { NO_LIMIT, UNNAMED } from './select.js'
import { createValueReader } from './value-reader.js'
import { getValueContext } from './values.js'

export function createGroupStore<Sql>(runner: QueryRunner<Sql>, request: ResolvedRequest): GroupStore {
  let current: readonly LoweredValue<ScalarFieldNode | ArrayFieldNode>[] = []
  const query = prepareQuery(runner, request, () => current)
  return {
    clientInput: query.clientInput,
    group(groupQuery) {
      const { keys, measures } = groupQuery
      current = [
        ...keys,
        ...measures.flatMap(({ path, argument }) => (argument ? { path, field: argument } : [])),
      ]
      const ungrouped = current.find((value) => query.grouping?.allows(value, 'group') === false)
      if (ungrouped)
        throwFilterError('unknown_field', ungrouped.field, 'Expected a field that these rows have.')
      return selectGroups(query, groupQuery)
    },
  }
}

/** One value of each group, at each level of the statement. */
interface GroupColumn<Sql> {
  /** Converts the row's value to what `grouprows` holds. */
  toRowValue(value: Sql): Sql
  /** A condition that `grouprows` must meet. */
  readonly test?: Sql | undefined
  readonly groupValue: Sql
  readonly sortValue: Sql
  readonly output: Sql
  parse(selected: unknown): unknown
}

async function selectGroups<Sql>(query: BaseQuery<Sql>, groupQuery: GroupQuery): Promise<unknown[][]> {
  const { runner, context } = query
  const { allOf, as, raw, select } = context.sql
  const { keys, measures, order, limit } = groupQuery
  const refer = (position: number) => raw([toColumnName('value', position)])
  const columns = [
    ...keys.map((key, position) => compileKey(key, refer(position), context)),
    ...measures.map((measure, index) => compileMeasure(measure, refer(keys.length + index), context)),
  ]
  const tests = columns.flatMap(({ test }) => (test === undefined ? [] : [test]))
  const allGroups = select({
    columns: nameColumns(
      'value',
      columns.map(({ groupValue }) => groupValue),
    ),
    from: as(selectRows(query, groupQuery, columns), 'grouprows'),
    where: tests.length > 0 ? allOf(tests) : undefined,
    groupBy: keys.map((_, position) => refer(position)),
  })
  const firstGroups = select({
    columns: { [UNNAMED]: raw`*` },
    from: as(allGroups, 'allgroups'),
    orderBy: order.map((ordering) =>
      context.dialect.orderNullable(columns[ordering.column]?.sortValue as Sql, ordering),
    ),
    limit: Math.min(limit, NO_LIMIT),
  })
  const outputs = nameColumns(
    'value',
    columns.map(({ output }) => output),
  )
  const rows = await runner.execute({
    columns: outputs,
    from: as(firstGroups, 'firstgroups'),
    keeps: ['with'],
  })
  const names = Object.keys(outputs)
  return rows.map((row) => columns.map(({ parse }, position) => parse(row[names[position] as string])))
}

function selectRows<Sql>(
  { runner, context, compileWhere }: BaseQuery<Sql>,
  { request, keys, measures }: GroupQuery,
  groupColumns: readonly GroupColumn<Sql>[],
): Sql {
  const { as, raw, select } = context.sql
  const values = [
    ...keys,
    ...measures.map(({ path, argument }) => argument && { path, field: argument }),
  ].flatMap((value, position): NumberedValue[] => (value ? [[position, value]] : []))
  const inputs = new Projection(context, 'matching')
  const { joins, columns: joined } = joinValues(values, context, inputs.toContext(), (value) =>
    inputs.add(value),
  )
  const columns: Record<string, Sql> = {}
  for (const [position, value] of joined)
    columns[toColumnName('value', position)] = groupColumns[position]?.toRowValue(value) as Sql

  const matching = runner.toSubquery({
    columns: inputs.columns,
    where: compileWhere(lower(request)),
    // Under DISTINCT ON, the order decides which rows there are.
    ...(runner.clauses.distinctOn && { keeps: ['order'], orderBy: compileOrder(request, context) }),
  })
  if (!keys.some(isMultiValued))
    return select({ columns: { one: raw`1`, ...columns }, from: as(matching, 'matching'), joins })
  // A row can have the same value several times. Number the rows, so that each is counted once.
  const numbered = select({
    columns: { place: raw`row_number() over ()`, [UNNAMED]: raw([Object.keys(inputs.columns).join(', ')]) },
    from: as(matching, 'numbered'),
  })
  return select({
    isDistinct: true,
    columns: { place: raw`place`, ...columns },
    from: as(numbered, 'matching'),
    joins,
  })
}

/** `column` refers to the key at every level. */
function compileKey<Sql>(
  { path, field }: GroupKey,
  column: Sql,
  root: CompileContext<Sql>,
): GroupColumn<Sql> {
  const context = getValueContext(path, root)
  const { raw, list } = context.sql
  const { read, toMillisecond, parseValue } = createValueReader(field, context)
  const members = field.members?.map((member) => bindValue(field, member, context))
  const tests = [
    ...(field.kind === 'array' ? [raw`${column} is not null`] : []),
    ...(members ? [raw`(${column} is null or ${column} in ${list(members)})`] : []),
  ]
  return {
    toRowValue: (value) => preserveDate(value, field, context) ?? toMillisecond(value),
    test: tests.length > 0 ? context.sql.allOf(tests) : undefined,
    groupValue: column,
    sortValue: compileSortValue(column, field, context),
    output: read(column),
    parse: parseValue,
  }
}

/** `column` refers to the argument before the rows are grouped, and to the result afterwards. */
function compileMeasure<Sql>(measure: Measure, column: Sql, root: CompileContext<Sql>): GroupColumn<Sql> {
  const { path, argument, result } = measure
  const context = getValueContext(path, root)
  const value = compileAggregation(measure, result, column, context)
  const common = {
    toRowValue: (rowValue: Sql) => rowValue,
    sortValue: compileSortValue(column, result, context),
  }
  if (!argument) return { ...common, groupValue: value, output: column, parse: Number }
  const { read, toMillisecond, parseValue } = createValueReader(result, context)
  const groupValue = preserveDate(value, result, context) ?? value
  return { ...common, groupValue, output: read(toMillisecond(column)), parse: parseValue }
}

/** Engines order text and enums differently, so make them sort as they do in JavaScript. */
function compileSortValue<Sql>(column: Sql, field: ColumnFieldNode, context: CompileContext<Sql>): Sql {
  if (field.members) return compileRank(column, field, listInOrder(field) ?? [], context)
  return field.type === 'string' ? context.dialect.collateByCodePoint(column) : column
}

function preserveDate<Sql>(
  value: Sql,
  { storage }: ColumnFieldNode,
  { dialect }: CompileContext<Sql>,
): Sql | undefined {
  return storage === 'date' ? dialect.cursor.toGroupableDate?.(value) : undefined
}
