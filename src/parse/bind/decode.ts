import { excerpt } from '../../ast/filter-error.js'
import { Measure } from '../input/measure.js'
import type { Reading } from '../reading.js'
import { parseJson } from './json.js'
import { parseJsv } from './jsv.js'

/** All the JSON and JSV of one request is held to the limits together. */
const measures = new WeakMap<Reading, Measure>()

/** Reads an object or a list that was sent as one value. Gives `undefined` when it is blank or wrong. */
export function decode(sent: string, param: string, reading: Reading): unknown {
  const text = sent.trim()
  if (text === '') return undefined
  const opens = text[0] === '[' || text[0] === '{'
  const value = opens ? (parseJson(text, param, reading) ?? parseJsv(text, param, reading)) : undefined
  if (value === undefined) {
    return reading.report(
      'malformed',
      param,
      `Expected bracketed keys, JSON or JSV, but got ${excerpt(text)}.`,
    )
  }
  const measure = measures.get(reading) ?? new Measure(reading)
  measures.set(reading, measure)
  measure.entry('', value, param)
  return value
}
