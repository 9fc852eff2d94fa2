const METACHARACTERS = '^$.*+?()[]{}'

/**
 * Lists the strings that a regex matches, if it only spells out whole values. For example, `^(a|b)$` and
 * `^a$|^b$` both give `['a', 'b']`, and `^C\+\+$` gives `['C++']`. Returns `undefined` for any other
 * regex.
 */
export function parseLiteralRegex(source: string): string[] | undefined {
  const grouped = /^\^\((?:\?:)?(.*)\)\$$/s.exec(source)?.[1]
  const literals: string[] = []
  for (const branch of splitBranches(grouped ?? source)) {
    const isAnchored = branch[0] === '^' && branch.at(-1) === '$'
    if (grouped === undefined && !isAnchored) return undefined
    const literal = unescapeLiteral(isAnchored ? branch.slice(1, -1) : branch)
    if (literal === undefined) return undefined
    literals.push(literal)
  }
  return literals
}

/** Splits a regex at each `|` that is not escaped. */
function splitBranches(source: string): string[] {
  const branches: string[] = []
  let start = 0
  for (let index = 0; index < source.length; index++) {
    if (source[index] === '\\') {
      index++
    } else if (source[index] === '|') {
      branches.push(source.slice(start, index))
      start = index + 1
    }
  }
  return [...branches, source.slice(start)]
}

/** Returns `undefined` if the regex has a metacharacter, or an escape with a meaning such as `\d`. */
function unescapeLiteral(source: string): string | undefined {
  let literal = ''
  for (let index = 0; index < source.length; index++) {
    const isEscaped = source[index] === '\\'
    if (isEscaped) index++
    const char = source[index]
    if (char === undefined) return undefined
    const isSpecial = isEscaped ? /[a-z\d]/i.test(char) : METACHARACTERS.includes(char)
    if (isSpecial) return undefined
    literal += char
  }
  return literal
}
