import { InputLimiter } from './input-limiter.js'
import type { ParseContext } from './parse-context.js'
import { percentDecode } from './percent-decode.js'
import type { ParamEntry } from './source.js'

export interface PairSink {
  /** A pair of a query string, still encoded. */
  addEncoded(key: string, value: string): void
  add(key: string, value: unknown): void
}

/** Hands over each parameter in turn, stopping as soon as the input is too large. */
export function readPairs(
  source: string | Iterable<ParamEntry>,
  context: ParseContext,
  sink: PairSink,
): void {
  if (typeof source === 'string') {
    readQueryString(source, context, sink)
    return
  }
  const measure = new InputLimiter(context)
  for (const entry of source) {
    if (!Array.isArray(entry) || typeof entry[0] !== 'string') {
      context.report('malformed', '', 'Expected named parameters, but got a list.')
      return
    }
    measure.entry(entry[0], entry[1])
    sink.add(entry[0], entry[1])
  }
}

export function toEntries(source: string | Iterable<ParamEntry>, context: ParseContext): ParamEntry[] {
  const entries: ParamEntry[] = []
  collectEntries(source, context, entries)
  return entries
}

/** What was read stays in `entries`, even when a limit stops the reading. */
export function collectEntries(
  source: string | Iterable<ParamEntry>,
  context: ParseContext,
  entries: ParamEntry[],
): void {
  readPairs(source, context, {
    addEncoded: (key, value) => entries.push([percentDecode(key), percentDecode(value)]),
    add: (key, value) => entries.push([key, value]),
  })
  if (entries.length > context.limits.parameters) context.throwLimitExceeded('parameters', '')
}

function readQueryString(query: string, context: ParseContext, sink: PairSink): void {
  const { limits } = context
  if (query.length > limits.inputSize) context.throwLimitExceeded('inputSize', '')
  let count = 0
  // Kept between pairs, so that many pairs with no `=` do not each search to the end.
  let equals = -1
  for (let start = 0; start < query.length; ) {
    let end = query.indexOf('&', start)
    if (end < 0) end = query.length
    if (end > start) {
      if (++count > limits.parameters) context.throwLimitExceeded('parameters', '')
      if (equals < start) equals = query.indexOf('=', start)
      if (equals < 0) equals = query.length
      if (equals < end) sink.addEncoded(query.slice(start, equals), query.slice(equals + 1, end))
      else sink.addEncoded(query.slice(start, end), '')
    }
    start = end + 1
  }
}
