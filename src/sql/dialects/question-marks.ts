// Rewrites the strings in a formula so that they have the same value and no `?`. Each pattern also matches comments
// and quoted names, so that a quote inside one does not start a string.

const COMMENT = String.raw`--.*|/\*[^]*?\*/`
const STANDARD_STRING = `'(?:[^']|'')*'`
const ESCAPE_STRING = String.raw`'(?:[^'\\]|\\[^]|'')*'`

const POSTGRES_TOKEN = new RegExp(
  String.raw`${COMMENT}|"[^"]*"|(\$(?:[a-z_]\w*)?\$)[^]*?\1|\be${ESCAPE_STRING}|${STANDARD_STRING}`,
  'gi',
)
const MYSQL_TOKEN = new RegExp(String.raw`${COMMENT}|#.*|"[^"]*"|\x60[^\x60]*\x60|${ESCAPE_STRING}`, 'g')
const SQLITE_TOKEN = new RegExp(String.raw`${COMMENT}|"[^"]*"|\x60[^\x60]*\x60|${STANDARD_STRING}`, 'g')

function rewriteTokens(sql: string, pattern: RegExp, rewriteString: (token: string) => string): string {
  return sql.replace(pattern, (token) => {
    if (!token.includes('?') || /^["`]/.test(token)) return token
    return /^[-/#]/.test(token) ? token.replaceAll('?', ' ') : rewriteString(token)
  })
}

/** `'a?'` becomes `E'a\x3F'`. That is the same constant, so an index on the expression still serves it. */
export function hidePostgresQuestionMarks(sql: string): string {
  return rewriteTokens(sql, POSTGRES_TOKEN, (token) => {
    const [, , dollarQuoted] = /^(\$\w*\$)(.*)\1$/s.exec(token) ?? []
    const standard = dollarQuoted === undefined ? token : `'${dollarQuoted.replaceAll("'", "''")}'`
    const escaped = /^e/i.test(token) ? token.slice(1) : standard.replaceAll('\\', '\\\\')
    return ` E${escaped.replace(/\\?\?|\\./gs, (found) => (found.endsWith('?') ? '\\x3F' : found))}`
  })
}

/** `'a?'` becomes `concat('a', _utf8mb4 x'3F', '')`. */
export function hideMysqlQuestionMarks(sql: string): string {
  const toArguments = (token: string) =>
    token.replace(/\\?\?|\\./gs, (found) => (found.endsWith('?') ? "', _utf8mb4 x'3F', '" : found))
  return rewriteTokens(sql, MYSQL_TOKEN, (token) => ` concat(${toArguments(token)})`)
}

/** `'a?'` becomes `('a' || char(63) || '')`. */
export function hideSqliteQuestionMarks(sql: string): string {
  return rewriteTokens(sql, SQLITE_TOKEN, (token) => `(${token.replaceAll('?', "' || char(63) || '")})`)
}
