// Rewrites the strings in a formula so that they have the same value and no `?`. Each pattern also matches comments
// and quoted names, so that a quote inside one does not start a string.

const BLOCK_COMMENT = String.raw`/\*[^]*?\*/`
/** Postgres lets a comment hold another. */
const NESTED_COMMENT = String.raw`/\*(?:[^*/]|\*(?!/)|/(?!\*)|/\*(?:[^*]|\*(?!/))*\*/)*\*/`
const STANDARD_STRING = `'(?:[^']|'')*'`
const toEscapeString = (quote: string) =>
  String.raw`${quote}(?:[^${quote}\\]|\\[^]|${quote}${quote})*${quote}`

interface Syntax {
  readonly comments: readonly string[]
  readonly names: readonly string[]
  readonly strings: readonly string[]
  rewriteString(token: string): string
}

function hideQuestionMarks(sql: string, { comments, names, strings, rewriteString }: Syntax): string {
  const tokens = new RegExp(`(${comments.join('|')})|(${names.join('|')})|${strings.join('|')}`, 'g')
  return sql.replace(tokens, (token, comment?: string, name?: string) => {
    if (name || !token.includes('?')) return token
    return comment ? token.replaceAll('?', ' ') : ` ${rewriteString(token)}`
  })
}

/** Replaces each `?` in a string that has backslash escapes, whether or not it is escaped. */
function replaceInEscapeString(token: string, replacement: string): string {
  return token.replace(/\\?\?|\\./gs, (found) => (found.endsWith('?') ? replacement : found))
}

/** `'a?'` becomes `E'a\x3F'`. That is the same constant, so an index on the expression still serves it. */
export function hidePostgresQuestionMarks(sql: string): string {
  return hideQuestionMarks(sql, {
    comments: [String.raw`--[^\n\r]*`, NESTED_COMMENT],
    names: ['"[^"]*"'],
    strings: [
      String.raw`(?<![\w$])(?<tag>\$(?:[A-Za-z_]\w*)?\$)[^]*?\k<tag>`,
      String.raw`\b[Ee]${toEscapeString("'")}`,
      String.raw`(?:\b(?:[Nn]|[Uu]&))?${STANDARD_STRING}`,
    ],
    rewriteString(token) {
      if (/^u/i.test(token)) return token.replaceAll('?', '\\003F')
      const [, , dollarQuoted] = /^(\$\w*\$)(.*)\1$/s.exec(token) ?? []
      const quoted = dollarQuoted ? `'${dollarQuoted.replaceAll("'", "''")}'` : token.replace(/^\w/, '')
      const escaped = /^e/i.test(token) ? quoted : quoted.replaceAll('\\', '\\\\')
      return `${/^n/i.test(token) ? 'nchar ' : ''}E${replaceInEscapeString(escaped, '\\x3F')}`
    },
  })
}

/** `'a?'` becomes `concat('a', _ascii x'3F', '')`. Beside ASCII, the other parts keep their collation. */
export function hideMysqlQuestionMarks(sql: string): string {
  return hideQuestionMarks(sql, {
    // `1--1` is a subtraction.
    comments: [String.raw`(?:--(?=\s)|#)[^\n]*`, BLOCK_COMMENT],
    names: ['`[^`]*`'],
    strings: [String.raw`(?:\b(?:[Nn]|_\w+\s*))?${toEscapeString("'")}`, toEscapeString('"')],
    rewriteString(token) {
      const opening = token.slice(0, token.search(/['"]/) + 1)
      return `concat(${replaceInEscapeString(token, `${opening.at(-1)}, _ascii x'3F', ${opening}`)})`
    },
  })
}

/** `'a?'` becomes `('a' || char(63) || '')`. */
export function hideSqliteQuestionMarks(sql: string): string {
  return hideQuestionMarks(sql, {
    comments: [String.raw`--[^\n]*`, BLOCK_COMMENT],
    names: ['"[^"]*"', '`[^`]*`', String.raw`\[[^\]]*\]`],
    strings: [STANDARD_STRING],
    rewriteString: (token) => `(${token.replaceAll('?', "' || char(63) || '")})`,
  })
}
