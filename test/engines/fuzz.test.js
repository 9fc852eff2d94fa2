import { FilterError } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { useAdapters } from '../support/adapters.js'
import { ENGINES } from '../support/engines.js'
import { mangledRequests } from '../support/mangled-requests.js'
import { scaleMinimum, seeded } from '../support/seeded.js'
import { fixture } from '../support/tables.js'

const allAdapters = useAdapters(fixture)
const { seed, numRuns } = seeded(3000)

function unlessDocumented(cause) {
  const isDocumented =
    cause instanceof FilterError &&
    /has no array columns|no % or _|on JSON|ignores accents|a minus|not an integer|by the millisecond|24:00 only|the key of a row/.test(
      cause.message,
    )
  if (!isDocumented) throw new Error('An adapter failed.', { cause })
}

describe.each(ENGINES)('on %s', (engine) => {
  const adapters = allAdapters.filter((adapter) => adapter.engine === engine && !adapter.isVariant)

  test(`each of ${numRuns} mangled requests is refused, or runs`, async () => {
    const ran = new Set()
    let accepted = 0
    let count = 0
    for (const [name, parse, query] of mangledRequests(seed)) {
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
          adapter.page(req),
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
