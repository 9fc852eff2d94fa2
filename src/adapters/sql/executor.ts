import { LIST_PAGE } from '../../sql/column-names.js'
import type { SqlRow, Statement, StatementRunner } from '../../sql/executor.js'
import { joinPieces } from '../../sql/text-primitives.js'
import { assertParameterLimit, compileWhere } from '../../sql/where.js'
import { createTarget } from './target.js'
import { countParameters, type PlainSql, render, renderPositional } from './text.js'
import type { PlaceholderStyle, SqlSource } from './types.js'

type Rows = Pick<Statement<PlainSql>, 'where' | 'extras'> &
  Partial<Pick<Statement<PlainSql>, 'keyset' | 'joins' | 'onlyExtras'>>

/** Writes the shared layer's statements for `select * from <table>`, and passes them to the source. */
export function createRunner(source: SqlSource<PlaceholderStyle, unknown>): StatementRunner<PlainSql> {
  // Leave out `firstIndex`, because a whole statement always numbers its placeholders from 1.
  const options = {
    dialect: source?.dialect,
    table: source?.table,
    schema: source?.schema,
    placeholders: source?.placeholders,
  }
  const { context, placeholders, from: table, qualifier } = createTarget(options, 'select')
  if (typeof source.execute !== 'function')
    throw new TypeError('The option "execute" must be a function that runs a statement.')
  const allColumns = `${qualifier}.*`

  async function run(statement: PlainSql): Promise<SqlRow[]> {
    assertParameterLimit(context, () => countParameters(statement))
    const { text, values } = render(statement, placeholders)
    const rows = await source.execute(text, values)
    // Drivers often return a wrapper: `{ rows }` from pg, and `[rows, fields]` from mysql2.
    if (!Array.isArray(rows) || Array.isArray(rows[0]))
      throw new TypeError('The function "execute" must return an array with an object for each row.')
    return rows
  }

  function compileRows({ where, keyset, joins = [], extras, onlyExtras }: Rows): PlainSql {
    const columns = onlyExtras ? toAliases(extras) : [allColumns, ...toAliases(extras)]
    const conditions = where === true ? [] : [compileWhere(where, context, { countParameters })]
    if (keyset) conditions.push(keyset)
    return [
      ['select ', columns.length > 0 ? joinPieces(columns, ', ') : '1 as one', ` from ${table}`],
      joins.map(({ subquery, alias, on }) => [' left join ', subquery, ` as ${alias} on `, on]),
      toClause('where', conditions, ' and '),
    ]
  }

  return {
    context,
    compile: renderPositional,

    select(statement) {
      const { order, limit, offset, outerColumns } = statement
      // These integers are not bound, because MySQL rejects them from a driver that binds numbers as doubles.
      const limitClause = ` limit ${Number(limit)}`
      const offsetClause = offset > 0 ? ` offset ${Number(offset)}` : ''
      const page = [compileRows(statement), toClause('order by', order, ', '), limitClause, offsetClause]
      if (!outerColumns) return run(page)
      return run([compileSelect(outerColumns, ['(', page, `) as ${LIST_PAGE}`]), limitClause])
    },

    selectFrom: ({ cte, columns, from, order }) =>
      run([
        `with ${cte.name} as `,
        cte.subquery,
        ' ',
        compileSelect(columns, from),
        toClause('order by', order, ', '),
      ]),

    summarize({ where, extras }, buildSummary) {
      const rows = compileRows({ where, extras, onlyExtras: true })
      return run(['select * from ', buildSummary(['(', rows, ')']), ' as summary'])
    },
  }
}

function compileSelect(columns: Readonly<Record<string, PlainSql>>, from: PlainSql): PlainSql {
  return ['select ', joinPieces(toAliases(columns), ', '), ' from ', from]
}

function toAliases(columns: Readonly<Record<string, PlainSql>>): PlainSql[] {
  return Object.entries(columns).map(([name, column]) => [column, ` as ${name}`])
}

function toClause(keyword: string, items: readonly PlainSql[], separator: string): PlainSql {
  return items.length > 0 ? [` ${keyword} `, joinPieces(items, separator)] : ''
}
