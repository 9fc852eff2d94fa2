import type { CompiledModel } from '../../ast/compiled-model.js'
import type { QueryRunner, RunnerMethods } from '../../sql/base-query.js'
import type { CallerQuery } from '../../sql/caller-query.js'
import type { CompileContext } from '../../sql/context.js'
import { type Select, UNNAMED } from '../../sql/select.js'
import { writeSelect } from '../../sql/text-primitives.js'
import { assertParameterLimit } from '../../sql/where.js'
import { createTarget, quoteTable } from './target.js'
import { countParameters, type PlainSql, render, renderPositional } from './text.js'
import type { PlaceholderStyle, SqlSource } from './types.js'

/** Runs statements on `select * from <table>`, through the source. */
export function createRunner(
  source: SqlSource<PlaceholderStyle, unknown>,
  model: CompiledModel,
): QueryRunner<PlainSql> {
  const { context, placeholders, names } = createTarget(source, model, 'select')
  if (typeof source.execute !== 'function')
    throw new TypeError('The option "execute" must be a function that runs a statement.')
  const from = quoteTable(source.table, names, source.schema)
  const qualifier = names.quote(context.tableNames[0] ?? '')

  function write(select: Select<PlainSql>): PlainSql {
    if (select.from) return writeSelect(select, select.from)
    const first = select.keeps?.includes('columns') ? `${qualifier}.*` : '1 as one'
    return writeSelect({ ...select, columns: { [UNNAMED]: first, ...select.columns } }, from)
  }

  return Object.assign<CallerQuery<PlainSql>, RunnerMethods<PlainSql>>(describeTable(context), {
    compile: renderPositional,
    toSubquery: (select) => ['(', write(select), ')'],
    async execute(select) {
      const statement = write(select)
      assertParameterLimit(context, () => countParameters(statement))
      const { text, values } = render(statement, placeholders)
      let rows: readonly unknown[]
      try {
        rows = await source.execute(text, values)
      } catch (error) {
        throw names.explain(error)
      }
      // Drivers often return a wrapper: `{ rows }` from pg, and `[rows, fields]` from mysql2.
      if (!Array.isArray(rows) || Array.isArray(rows[0]))
        throw new TypeError('The function "execute" must return an array with an object for each row.')
      return rows
    },
  })
}

const describe = (piece: PlainSql) => ({ text: renderPositional(piece).text })

/** A query on one table, with no clauses. */
const describeTable = (context: CompileContext<PlainSql>): CallerQuery<PlainSql> => ({
  context,
  clauses: {
    selections: [],
    isDistinct: false,
    distinctOn: undefined,
    groupBy: undefined,
    hasHaving: false,
    hasOrderBy: false,
  },
  isLimited: false,
  picksInRawSql: false,
  keepsTies: false,
  hasJoins: false,
  forbidsJoin: false,
  mappedKeys: [],
  subqueryExample: '',
  describeItem: describe,
  describeColumn: describe,
  listSelectedSql: () => [],
})
