import type { CompiledModel } from '../../ast/compiled-model.js'
import { assertOptionNames } from '../../execute/options.js'
import { type CompileContext, createCompileContext } from '../../sql/context.js'
import type { Dialect } from '../../sql/dialect.js'
import { createDialectLookup } from '../../sql/dialects/index.js'
import { writeFormula } from '../../sql/formula.js'
import type { TableRef } from '../../sql/primitives.js'
import { assertSchemaName, qualifyTable } from '../../sql/table-names.js'
import { createNameQuoter, type NameQuoter } from './names.js'
import { PLAIN_SQL, type Placeholders, type PlainSql } from './text.js'
import type { FragmentOptions, PlaceholderStyle } from './types.js'

/** The caller's table, and how to write SQL for it. */
export interface PlainTarget {
  readonly context: CompileContext<PlainSql>
  readonly placeholders: Placeholders
  readonly names: NameQuoter
}

const getDialect = createDialectLookup<PlainSql>(PLAIN_SQL)

const STYLES: readonly PlaceholderStyle[] = ['numbered', 'positional', 'named']

const OPTION_NAMES = ['dialect', 'table', 'schema', 'placeholders', 'firstIndex', 'execute']

/** A source can hold state of its own, but it must not seem to map, filter or sort its rows. */
const FOREIGN_OPTION_NAMES = [
  'columns',
  'provider',
  'collator',
  'where',
  'orderBy',
  'select',
  'include',
  'omit',
]

/**
 * Checks the caller's options, and prepares to write SQL for their table.
 *
 * A named placeholder includes `clause` and the table, as in `:where_books_1`. This keeps two fragments in one
 * query from overwriting each other's values.
 */
export function createTarget(
  options: FragmentOptions<PlaceholderStyle>,
  model: CompiledModel,
  clause: 'where' | 'order' | 'select',
): PlainTarget {
  const dialect = getDialect(options?.dialect)
  assertOptionNames(options, OPTION_NAMES, 'execute' in options ? FOREIGN_OPTION_NAMES : undefined)
  const { table, schema, placeholders: style = dialect.placeholders } = options
  // A whole statement always numbers its placeholders from 1.
  const { firstIndex = 1 } = clause === 'select' ? {} : options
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
  const names = createNameQuoter(dialect, style)
  return {
    names,
    context: createCompileContext(model, PLAIN_SQL, dialect, createTableRef(name, dialect, names, schema), [
      name,
    ]),
    placeholders: { style, firstIndex, prefix },
  }
}

/** Quotes `public.books` as `"public"."books"`. */
export function quoteTable(name: string, { quote }: NameQuoter, schema: string | undefined): string {
  return qualifyTable(name.split('.'), schema).map(quote).join('.')
}

function createTableRef(
  name: string,
  dialect: Dialect<PlainSql>,
  names: NameQuoter,
  schema: string | undefined,
): TableRef<PlainSql> {
  const qualifier = names.quote(name)
  const column = (columnName: string) => `${qualifier}.${names.quote(columnName)}`
  return {
    column,
    field: (field) =>
      field.source.kind === 'formula'
        ? writeFormula(field, field.source, name, { ...dialect, quoteIdentifier: names.quote })
        : column(field.column),
    related(joinSpec, alias) {
      if (joinSpec.name === undefined) throw new TypeError("Plain SQL needs a link's table to be a name.")
      const from = `${quoteTable(joinSpec.name, names, schema)} as ${names.quote(alias)}`
      return { ...createTableRef(alias, dialect, names, schema), from }
    },
  }
}

/** A placeholder's name can have only ASCII letters, digits and underscores. */
function toCharacterCode(character: string): string {
  return String(character.charCodeAt(0))
}
