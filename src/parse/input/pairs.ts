import type { Reading } from '../reading.js'
import { Measure } from './measure.js'
import { percentDecode } from './percent-decode.js'
import type { Entry } from './source.js'

export interface PairSink {
  /** A pair of a query string, still encoded. */
  addEncoded(key: string, value: string): void
  add(key: string, value: unknown): void
}

/** Hands over each parameter in turn, stopping as soon as the input is too large. */
export function readPairs(source: string | Iterable<Entry>, reading: Reading, sink: PairSink): void {
  if (typeof source === 'string') {
    readQueryString(source, reading, sink)
    return
  }
  const measure = new Measure(reading)
  for (const entry of source) {
    if (!Array.isArray(entry) || typeof entry[0] !== 'string') {
      reading.report('malformed', '', 'Expected named parameters, but got a list.')
      return
    }
    measure.entry(entry[0], entry[1])
    sink.add(entry[0], entry[1])
  }
}

export function toEntries(source: string | Iterable<Entry>, reading: Reading): Entry[] {
  const entries: Entry[] = []
  collectEntries(source, reading, entries)
  return entries
}

/** What was read stays in `entries`, even when a limit stops the reading. */
export function collectEntries(source: string | Iterable<Entry>, reading: Reading, entries: Entry[]): void {
  readPairs(source, reading, {
    addEncoded: (key, value) => entries.push([percentDecode(key), percentDecode(value)]),
    add: (key, value) => entries.push([key, value]),
  })
  if (entries.length > reading.limits.parameters) reading.exceed('parameters', '')
}

function readQueryString(query: string, reading: Reading, sink: PairSink): void {
  const { limits } = reading
  if (query.length > limits.inputSize) reading.exceed('inputSize', '')
  let count = 0
  // Kept between pairs, so that many pairs with no `=` do not each search to the end.
  let equals = -1
  for (let start = 0; start < query.length; ) {
    let end = query.indexOf('&', start)
    if (end < 0) end = query.length
    if (end > start) {
      if (++count > limits.parameters) reading.exceed('parameters', '')
      if (equals < start) equals = query.indexOf('=', start)
      if (equals < 0) equals = query.length
      if (equals < end) sink.addEncoded(query.slice(start, equals), query.slice(equals + 1, end))
      else sink.addEncoded(query.slice(start, end), '')
    }
    start = end + 1
  }
}
