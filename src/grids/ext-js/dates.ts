import { parseIso } from '../../ast/iso-8601.js'
import { type DateFormat, toDateFormat } from '../../scalars/date-format.js'

const EXT_LETTERS: Partial<Record<string, string>> = {
  Y: 'yyyy',
  m: 'MM',
  n: 'M',
  M: 'MMM',
  F: 'MMMM',
  d: 'dd',
  j: 'd',
  H: 'HH',
  G: 'H',
  h: 'hh',
  g: 'h',
  A: 'a',
  a: 'a',
  i: 'mm',
  s: 'ss',
}

/** Only Ext's own formats hold a `Y`, since it means something else to date-fns. */
export function toExtDateFormat(pattern: string): DateFormat {
  if (!pattern.includes('Y')) return toDateFormat(pattern)
  const translated = pattern.replace(/\\(.)|[a-z]/gi, (letter, literal?: string) => {
    const token = literal === undefined ? EXT_LETTERS[letter] : `'${literal}'`
    if (token === undefined)
      throw new TypeError(`The dateFormat "${pattern}" has a letter that is not supported: ${letter}.`)
    return token
  })
  return { ...toDateFormat(translated), pattern }
}

/** A date in ISO 8601, so that the model's own `dateFormat` never reads what Ext wrote in another. */
export function toIsoText(
  text: string,
  format: DateFormat,
  wholeDay: boolean,
  now: number,
): string | undefined {
  const iso = parseIso(text)
  const written = iso ?? format.read(text, now)
  if (!written) return undefined
  const wall = new Date(written.wall).toISOString()
  if (wholeDay || !written.hasTime) return wall.slice(0, 10)
  return iso ? text : wall.slice(0, -1)
}
