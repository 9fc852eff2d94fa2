const SPECIAL = '^$.*+?()[]{}'

/** The texts that a regex such as `^C\+\+$`, `^(a|b)$` or `^a$|^b$` matches, or `undefined` for any other. */
export function literalsOf(source: string): string[] | undefined {
  const grouped = /^\^\((?:\?:)?(.*)\)\$$/s.exec(source)?.[1]
  const literals: string[] = []
  for (const branch of splitBranches(grouped ?? source)) {
    const isAnchored = branch[0] === '^' && branch.at(-1) === '$'
    if (grouped === undefined && !isAnchored) return undefined
    const literal = toLiteral(isAnchored ? branch.slice(1, -1) : branch)
    if (literal === undefined) return undefined
    literals.push(literal)
  }
  return literals
}

function splitBranches(source: string): string[] {
  const branches: string[] = []
  let start = 0
  for (let at = 0; at < source.length; at++) {
    if (source[at] === '\\') {
      at++
    } else if (source[at] === '|') {
      branches.push(source.slice(start, at))
      start = at + 1
    }
  }
  return [...branches, source.slice(start)]
}

function toLiteral(source: string): string | undefined {
  let literal = ''
  for (let at = 0; at < source.length; at++) {
    const escaped = source[at] === '\\'
    const char = source[escaped ? ++at : at]
    if (char === undefined || (escaped ? /[a-z\d]/i.test(char) : SPECIAL.includes(char))) return undefined
    literal += char
  }
  return literal
}
