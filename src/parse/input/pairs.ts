import { InputLimiter } from './input-limiter.js'
import type { ParseContext } from './parse-context.js'
import { percentDecode } from './percent-decode.js'
import type { ParamEntry, ParamSource } from './source.js'

/** Receives the key-value pairs of the input, one at a time. */
export interface PairSink {
  /** Receives a pair from a query string, still percent-encoded. */
  addEncoded(key: string, value: string): void
  /** Receives a decoded key with a value of any type. */
  add(key: string, value: unknown): void
}

/** Passes each parameter to `sink`. Throws as soon as the input exceeds a limit. */
export function readPairs(source: ParamSource, context: ParseContext, sink: PairSink): void {
  if (typeof source === 'string') {
    readQueryString(source, context, sink)
    return
  }
  const limiter = new InputLimiter(context)
  for (const entry of source) {
    if (!Array.isArray(entry) || typeof entry[0] !== 'string') {
      context.report('malformed', '', 'Expected named parameters, but got a list.')
      return
    }
    limiter.countEntry(entry[0], entry[1])
    sink.add(entry[0], entry[1])
  }
}

/** Appends the decoded parameters to `entries`. Those already appended remain if a limit throws. */
export function toEntries(
  source: ParamSource,
  context: ParseContext,
  entries: ParamEntry[] = [],
): ParamEntry[] {
  readPairs(source, context, {
    addEncoded: (key, value) => entries.push([percentDecode(key), percentDecode(value)]),
    add: (key, value) => entries.push([key, value]),
  })
  if (entries.length > context.limits.parameters) context.throwLimitExceeded('parameters', '')
  return entries
}

function readQueryString(query: string, context: ParseContext, sink: PairSink): void {
  const { limits } = context
  if (query.length > limits.inputSize) context.throwLimitExceeded('inputSize', '')
  let count = 0
  // The position of the next `=` is kept between pairs. Otherwise many pairs without one would take
  // quadratic time.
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
