// Computes groups in one statement. From the inside out, it has these levels:
//
//   matching    the caller's query with the filter, selecting what the keys and the measures need
//   grouprows   one row for each matching row and combination of its keys, after the joins
//   allgroups   the GROUP BY
//   firstgroups the first groups in order, whose values the statement then selects as exact text

import type { ArrayFieldNode, ScalarFieldNode } from '../ast/field-node.js'
import { type ResolvedRequest, withOnlyNodes } from '../ast/resolved-request.js'
import { throwFilterError } from '../execute/errors.js'
import type { GroupStore } from '../execute/store.js'
import { type GroupQuery, getMeasuredValue } from '../lower/groups.js'
import { lower } from '../lower/lower.js'
import { isMultiValued, type LoweredValue, type NumberedValue } from '../lower/value.js'
import { type BaseQuery, prepareQuery, type QueryRunner } from './base-query.js'
import { nameColumns, toColumnName } from './column-names.js'
import { compileKey, compileMeasure, type GroupColumn } from './group-columns.js'
import { listFilteredFields, toInput } from './grouping.js'
import { joinValues } from './join-values.js'
import { compileOrder } from './order-by.js'
import { Projection } from './projection.js'
import { NO_LIMIT, UNNAMED } from './select.js'
import { compileWhere } from './where.js'

export function createGroupStore<Sql>(runner: QueryRunner<Sql>, request: ResolvedRequest): GroupStore {
  let current: readonly LoweredValue<ScalarFieldNode | ArrayFieldNode>[] = []
  const query = prepareQuery(runner, request, () => current)
  return {
    clientInput: query.clientInput,
    group(groupQuery) {
      const { keys, measures } = groupQuery
      current = [...keys, ...measures.flatMap((measure) => getMeasuredValue(measure) ?? [])]
      const { grouping } = query
      if (grouping) {
        const tested = measures.flatMap(({ where }) =>
          where ? listFilteredFields(lower(withOnlyNodes(request, [where]))) : [],
        )
        const ungrouped =
          current.find((value) => !grouping.allows(value, 'group'))?.field ??
          tested.find((field) => !grouping.allows(toInput(field), 'group'))
        if (ungrouped) throwFilterError('unknown_field', ungrouped, 'Expected a field that these rows have.')
      }
      return selectGroups(query, groupQuery)
    },
  }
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
  const tests = keys.flatMap(({ field }, position) =>
    field.kind === 'array' ? [raw`${refer(position)} is not null`] : [],
  )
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
    orderBy: [
      // A value outside its enum is not returned, so it must not take the place of one that is.
      ...columns.flatMap(({ isUnknown }) => (isUnknown === undefined ? [] : [isUnknown])),
      ...order.map((ordering) =>
        context.dialect.orderNullable(columns[ordering.column]?.sortValue as Sql, ordering),
      ),
    ],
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
  query: BaseQuery<Sql>,
  { request, keys, measures }: GroupQuery,
  groupColumns: readonly GroupColumn<Sql>[],
): Sql {
  const { runner, context } = query
  const { as, raw, select } = context.sql
  const values = [...keys, ...measures.map(getMeasuredValue)].flatMap((value, position): NumberedValue[] =>
    value ? [[position, value]] : [],
  )
  const inputs = new Projection(context, 'matching')
  const { joins, columns: joined } = joinValues(values, context, inputs.toContext(), (value) =>
    inputs.add(value),
  )
  const columns: Record<string, Sql> = {}
  for (const [position, value] of joined)
    columns[toColumnName('value', position)] = groupColumns[position]?.toRowValue(value) as Sql
  for (const [index, { where }] of measures.entries()) {
    if (!where) continue
    const name = toColumnName('value', keys.length + index)
    const test = compileWhere(lower(withOnlyNodes(request, [where])), context, runner.canPackLists)
    const flag = inputs.add(raw`case when ${test} then 1 end`)
    columns[name] = columns[name] === undefined ? flag : raw`case when ${flag} = 1 then ${columns[name]} end`
  }

  const matching = runner.toSubquery({
    columns: inputs.columns,
    where: query.compileWhere(lower(request)),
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
