/** What a `create virtual table … using fts5(…)` statement declares. */
export interface Fts5Definition {
  readonly indexedColumns: readonly string[]
  readonly unindexedColumns: readonly string[]
  /** Options such as `content` and `content_rowid`, by their names in lower case. */
  readonly options: ReadonlyMap<string, string>
}

/** A comment, a name or string in any of SQLite's quotes, a punctuation mark, or a bare word. */
const TOKEN = /--.*|\/\*[\s\S]*?\*\/|(['"`])(?:(?!\1)[\s\S]|\1\1)*\1|\[[^\]]*\]|[(),=]|[^\s(),='"`[]+/g

/** Reads the statement, since no pragma reports these facts. Returns `undefined` if it is not for FTS5. */
export function parseFts5Definition(statement: string): Fts5Definition | undefined {
  const tokens = (statement.match(TOKEN) ?? []).filter((token) => !/^(--|\/\*)/.test(token))
  const start = tokens.indexOf('(')
  const moduleClause = tokens.slice(start - 2, start).map(unquote)
  if (!/^using fts5$/i.test(moduleClause.join(' '))) return undefined

  const moduleArguments: string[][] = [[]]
  for (const token of tokens.slice(start + 1, tokens.lastIndexOf(')'))) {
    if (token === ',') moduleArguments.push([])
    else moduleArguments.at(-1)?.push(unquote(token))
  }

  const indexedColumns: string[] = []
  const unindexedColumns: string[] = []
  const options = new Map<string, string>()
  for (const [name, modifier, value = ''] of moduleArguments) {
    if (name === undefined) continue
    if (modifier === '=') options.set(name.toLowerCase(), value)
    else if (modifier === undefined) indexedColumns.push(name)
    else unindexedColumns.push(name)
  }
  return { indexedColumns, unindexedColumns, options }
}

function unquote(token: string): string {
  const quote = token.charAt(0)
  if (quote === '[') return token.slice(1, -1)
  return `'"\``.includes(quote) ? token.slice(1, -1).replaceAll(quote + quote, quote) : token
}
