import type { CompiledModel } from '../../ast/compiled-model.js'
import { type CompileContext, createCompileContext } from '../../sql/context.js'
import type { Dialect } from '../../sql/dialect.js'
import { createDialectLookup } from '../../sql/dialects/index.js'
import { writeFormula } from '../../sql/formula.js'
import type { TableRef } from '../../sql/primitives.js'
import { assertSchemaName, qualifyTable } from '../../sql/table-names.js'
import { PLAIN_SQL, type Placeholders, type PlainSql } from './text.js'
import type { FragmentOptions, PlaceholderStyle } from './types.js'

/** The caller's table, and how to write SQL for it. */
export interface PlainTarget {
  readonly context: CompileContext<PlainSql>
  readonly placeholders: Placeholders
}

const getDialect = createDialectLookup<PlainSql>(PLAIN_SQL)

const STYLES: readonly PlaceholderStyle[] = ['numbered', 'positional', 'named']

/**
 * Checks the caller's options, and prepares to write SQL for their table.
 *
 * A named placeholder includes `clause` and the table, as in `:where_books_1`. This keeps two fragments in one
 * query from overwriting each other's values.
 */
export function createTarget(
  options: FragmentOptions<PlaceholderStyle>,
  model: CompiledModel,
  clause: string,
): PlainTarget {
  const dialect = getDialect(options?.dialect)
  const { table, schema, placeholders: style = dialect.placeholders, firstIndex = 1 } = options
  if (typeof table !== 'string' || table === '')
    throw new TypeError('The option "table" must be the name of a table.')
  assertSchemaName(schema)
  if (!STYLES.includes(style))
    throw new TypeError(`The option "placeholders" must be one of ${STYLES.join(', ')}.`)
  if (!Number.isSafeInteger(firstIndex) || firstIndex < 1)
    throw new TypeError('The option "firstIndex" must be a whole number from 1.')

  // A column is qualified by the table alone, because SQLite does not accept `schema.table.*`.
  const name = table.slice(table.lastIndexOf('.') + 1)
  const prefix = style === 'named' ? `${clause}_${name.replace(/\W/g, toCharacterCode)}_` : ''
  return {
    context: createCompileContext(model, PLAIN_SQL, dialect, createTableRef(name, dialect, schema), [name]),
    placeholders: { style, firstIndex, prefix },
  }
}

/** Quotes `public.books` as `"public"."books"`. */
export function quoteTable(
  name: string,
  { quoteIdentifier }: Dialect<PlainSql>,
  schema: string | undefined,
): string {
  return qualifyTable(name.split('.'), schema).map(quoteIdentifier).join('.')
}

function createTableRef(
  name: string,
  dialect: Dialect<PlainSql>,
  schema: string | undefined,
): TableRef<PlainSql> {
  const qualifier = dialect.quoteIdentifier(name)
  const column = (columnName: string) => `${qualifier}.${dialect.quoteIdentifier(columnName)}`
  return {
    column,
    field: (field) =>
      field.source.kind === 'formula'
        ? writeFormula(field, field.source, name, dialect)
        : column(field.column),
    related(joinSpec, alias) {
      if (joinSpec.name === undefined) throw new TypeError("Plain SQL needs a link's table to be a name.")
      const from = `${quoteTable(joinSpec.name, dialect, schema)} as ${dialect.quoteIdentifier(alias)}`
      return { ...createTableRef(alias, dialect, schema), from }
    },
  }
}

/** A placeholder's name can have only ASCII letters, digits and underscores. */
function toCharacterCode(character: string): string {
  return String(character.charCodeAt(0))
}
