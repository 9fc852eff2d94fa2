import { validateHeaderValue } from 'node:http'
import { sql } from 'kysely'
import { FilterError, toPageHeaders, toPageLinks } from 'lhs-brackets'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { isDocumentedRefusal } from '../support/differences.js'
import { ENGINES } from '../support/engines.js'
import { FULL_TEXT_INDEXES, mangledRequests } from '../support/mangled-requests.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { SLOW } from '../support/slow.js'
import { fixture } from '../support/tables.js'

const allAdapters = useAdapters(fixture)
const { seed, numRuns } = seeded(3000)

/** Returns undefined if the model refuses the query. */
function tryParse(parse, query) {
  try {
    return parse(query)
  } catch (error) {
    if (!(error instanceof FilterError)) throw error
  }
}

/** Returns undefined if the adapter refuses the request for a documented reason. */
async function tryLoad(adapter, method, req, ...rest) {
  try {
    return await adapter[method](req, ...rest)
  } catch (cause) {
    // Only the adapter can tell that a key cursor names no row.
    const isUnknownKey =
      req['~schema'].keyCursor && cause instanceof FilterError && /the key of a row/.test(cause.message)
    // Only the rows can tell how long a series with an open end is.
    const isTooLong = cause instanceof FilterError && /at most \d+ buckets/.test(cause.message)
    if (!isUnknownKey && !isTooLong && !isDocumentedRefusal(adapter, cause))
      throw new Error(`${method} failed for ${adapter.name}.`, { cause })
  }
}

/** Checks that the page's headers can be sent, and that the model accepts each of its links. */
function checkLinks(model, query, page) {
  for (const [name, value] of Object.entries(toPageHeaders(model, query, page)))
    validateHeaderValue(name, value)
  for (const link of Object.values(toPageLinks(model, query, page))) {
    const cause = link && model.safeParse(link).error
    if (cause) throw new Error(`The link ${link} is refused.`, { cause })
  }
}

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = allAdapters.filter((adapter) => adapter.engine === engine && !adapter.isVariant)

  beforeAll(async () => {
    for (const statement of FULL_TEXT_INDEXES[engine]) await sql.raw(statement).execute(adapters[0].opened.db)
  })

  test(`each of ${numRuns} mangled requests is refused, or runs`, SLOW, async () => {
    const ran = new Set()
    let accepted = 0
    let count = 0
    for (const [name, parse, query, model] of mangledRequests(seed)) {
      if (++count > numRuns) break
      try {
        const req = tryParse(parse, query)
        if (!req) continue
        const {
          cursor,
          keyCursor,
          facets,
          select,
          summary,
          model: { maxTotal },
        } = req['~schema']
        accepted++
        const meaning = JSON.stringify(
          [
            req.where,
            req.sort,
            req.offset,
            req.limit,
            req.params.minStars,
            cursor,
            keyCursor,
            maxTotal,
            facets,
            select?.keys,
            summary,
          ],
          (_, v) => (typeof v === 'bigint' ? `${v}` : v),
        )
        if (ran.has(meaning)) continue
        ran.add(meaning)
        const loads = adapters.flatMap((adapter) => [
          tryLoad(adapter, 'page', req).then(
            (page) => page && model && adapter.isPrimary && checkLinks(model, query, page),
          ),
          ...(/fields|include/.test(query) ? [tryLoad(adapter, 'list', req)] : []),
          ...(/fields|include/.test(query)
            ? [tryLoad(adapter, 'findOne', req, query.split('=').at(-1))]
            : []),
          ...(facets ? [tryLoad(adapter, 'facets', req)] : []),
          ...(/groupBy/.test(query) && summary ? [tryLoad(adapter, 'summarize', req)] : []),
        ])
        await Promise.all(loads)
      } catch (cause) {
        throw new Error(`${name}: ${query}`, { cause })
      }
    }
    console.log(
      `${engine}: ${accepted} of ${numRuns} requests were accepted, with ${ran.size} distinct meanings.`,
    )
    // Meanings repeat, so their number does not keep growing with the number of requests.
    expect(ran.size).toBeGreaterThan(Math.min(200, scaleMinimum(200)))
    expect(accepted).toBeLessThan(numRuns * 0.8)
  })
})
