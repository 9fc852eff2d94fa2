import { parseIso } from '../../ast/iso-8601.js'
import { type DateFormat, toDateFormat } from '../../scalars/date-format.js'

/** The date-fns token for each letter of an Ext JS date format. */
const DATE_FNS_TOKENS: Partial<Record<string, string>> = {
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

/**
 * Accepts an Ext JS format (`m/d/Y`) or a date-fns pattern (`MM/dd/yyyy`). A `Y` marks the Ext JS format,
 * because date-fns writes the calendar year as `y`.
 */
export function toExtDateFormat(pattern: string): DateFormat {
  if (!pattern.includes('Y')) return toDateFormat(pattern)
  const translated = pattern.replace(/\\(.)|[a-z]/gi, (letter, literal?: string) => {
    const token = literal === undefined ? DATE_FNS_TOKENS[letter] : `'${literal}'`
    if (token === undefined)
      throw new TypeError(`The dateFormat "${pattern}" has a letter that is not supported: ${letter}.`)
    return token
  })
  return { ...toDateFormat(translated), pattern }
}

/**
 * Converts a date from Ext JS to ISO 8601, so that the model's `dateFormat` cannot misread it. Returns
 * `undefined` if the text is not a date.
 */
export function toIsoText(
  text: string,
  format: DateFormat,
  isWholeDay: boolean,
  now: number,
): string | undefined {
  const iso = parseIso(text)
  const parsed = iso ?? format.read(text, now)
  if (!parsed) return undefined
  const wall = new Date(parsed.wallClock).toISOString()
  if (isWholeDay || !parsed.hasTime) return wall.slice(0, 10)
  return iso ? text : wall.slice(0, -1)
}
