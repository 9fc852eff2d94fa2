import { validateHeaderValue } from 'node:http'
import { sql } from 'kysely'
import { FilterError, toPageHeaders, toPageLinks } from 'lhs-brackets'
import { beforeAll, describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { FULL_TEXT_INDEXES, mangledRequests } from '../support/mangled-requests.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { fixture } from '../support/tables.js'

const allAdapters = useAdapters(fixture)
const { seed, numRuns } = seeded(3000)

/** The reasons for which an adapter may refuse a request that the model accepts. */
const REFUSALS = [
  /has no array columns|no % or _|on JSON|ignores accents|a minus|not an integer|by the millisecond|24:00 only/,
  /the key of a row|Prisma puts its nulls|Prisma cannot sort through a relation within a scope/,
  /Prisma (cannot filter by a sum|cannot match the text of a minimum|can only test whether a count)/,
  /The only aggregate that Prisma can sort by|MySQL cannot ignore the accents in one this long/,
]

function unlessDocumented(cause) {
  const isDocumented = cause instanceof FilterError && REFUSALS.some((reason) => reason.test(cause.message))
  const lacksFullText = cause instanceof TypeError && /^Prisma cannot serve .* 'fullText'/.test(cause.message)
  if (!isDocumented && !lacksFullText) throw new Error('An adapter failed.', { cause })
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

  test(`each of ${numRuns} mangled requests is refused, or runs`, async () => {
    const ran = new Set()
    let accepted = 0
    let count = 0
    for (const [name, parse, query, model] of mangledRequests(seed)) {
      if (++count > numRuns) break
      try {
        const req = parse(query)
        const { cursor, keyCursor, maxTotal, facets, select } = req['~schema']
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
            facets?.requested,
            select?.keys,
          ],
          (_, v) => (typeof v === 'bigint' ? `${v}` : v),
        )
        if (ran.has(meaning)) continue
        ran.add(meaning)
        const loads = adapters.flatMap((adapter) => [
          adapter.page(req).then((page) => model && adapter.isPrimary && checkLinks(model, query, page)),
          ...(/fields|include/.test(query) ? [adapter.list(req)] : []),
          ...(facets ? [adapter.facets(req)] : []),
        ])
        await Promise.all(loads.map((load) => load.catch(unlessDocumented)))
      } catch (cause) {
        if (!(cause instanceof FilterError)) throw new Error(`${name}: ${query}`, { cause })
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
