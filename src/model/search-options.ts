import { isPlainObject } from './plain-object.js'

/** A search for substrings. */
export interface SubstringSearchOptions {
  /** With `'phrase'`, the whole trimmed value is one substring. By default, each word is one. */
  readonly mode?: 'phrase'
  /** With `'ignore'`, `lowenthal` finds `Löwenthal`, and `Löwenthal` finds `Lowenthal`. */
  readonly accents?: 'ignore'
  readonly language?: never
  readonly column?: never
  readonly table?: never
}

/** A search that uses the database's full-text index. */
export interface FullTextSearchOptions {
  readonly mode: 'fullText'
  /** The Postgres text search configuration. Defaults to `simple`. */
  readonly language?: string
  /** A stored `tsvector` column in Postgres. Without it, the searchable columns are converted in the query. */
  readonly column?: string
  /** The FTS5 table in SQLite. It is joined on the model key. */
  readonly table?: string
  readonly accents?: never
}

export type SearchOptions = SubstringSearchOptions | FullTextSearchOptions

export interface FullTextSearchPlan {
  readonly mode: 'fullText'
  readonly language: string
  readonly column: string | undefined
  readonly table: string | undefined
  readonly ignoresAccents: false
}

/** The `search` option, validated and with its defaults applied. */
export type SearchPlan =
  { readonly mode: 'words' | 'phrase'; readonly ignoresAccents: boolean } | FullTextSearchPlan

const FULL_TEXT_OPTIONS = ['language', 'column', 'table'] as const

/** Validates the `search` option. */
export function compileSearch(options: SearchOptions | undefined, searchable: readonly string[]): SearchPlan {
  if (options === undefined) return { mode: 'words', ignoresAccents: false }
  if (!isPlainObject(options as unknown))
    throw new TypeError(`The option "search" must be an object, such as { mode: 'phrase' }.`)
  const allowed = ['mode', ...(options.mode === 'fullText' ? FULL_TEXT_OPTIONS : ['accents'])]
  for (const [name, value] of Object.entries(options))
    if (value !== undefined && !allowed.includes(name)) throw new TypeError(explainUnexpectedOption(name))
  if (searchable.length === 0)
    throw new TypeError('The option "search" needs fields to search. List them in "searchable".')
  if (options.mode === 'fullText') return compileFullTextOptions(options)
  return { mode: options.mode ?? 'words', ignoresAccents: options.accents === 'ignore' }
}

function compileFullTextOptions(options: FullTextSearchOptions): FullTextSearchPlan {
  for (const name of FULL_TEXT_OPTIONS) {
    const value = options[name]
    if (value !== undefined && (typeof value !== 'string' || value === ''))
      throw new TypeError(`The option "search.${name}" must be a name.`)
  }
  const { language = 'simple', column, table } = options
  return { mode: 'fullText', language, column, table, ignoresAccents: false }
}

function explainUnexpectedOption(name: string): string {
  if (name === 'accents')
    return `The option "search.accents" does not work with mode: 'fullText', where the index decides how accents match.`
  if (FULL_TEXT_OPTIONS.some((option) => option === name))
    return `The option "search.${name}" needs mode: 'fullText'.`
  return `"${name}" is not a search option. The search options are mode, accents, ${FULL_TEXT_OPTIONS.join(', ')}.`
}
