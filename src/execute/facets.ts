import type { RangeFacet, ValuesFacet } from '../ast/facets.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { lowerFacet } from '../lower/facets.js'
import { mapDriverErrors } from './driver-errors.js'
import { readGroups } from './groups.js'
import type { Steps } from './steps.js'
import type { GroupStore } from './store.js'

/** Reads one facet at a time, so that a request uses one connection however many facets it has. */
export function* readFacets(store: GroupStore, request: ResolvedRequest): Steps<object> {
  const entries: [string, ValuesFacet | RangeFacet][] = []
  for (const facet of request.facets ?? []) {
    const { groups, truncated } = yield* mapDriverErrors(
      store,
      request,
      readGroups(store, lowerFacet(request, facet)),
    )
    const [min = null, max = null] = groups[0] ?? []
    const values = groups.map(([value = null, count]) => ({ value, count: Number(count) }))
    entries.push([facet.name, facet.kind === 'range' ? { min, max } : { values, truncated }])
  }
  return Object.fromEntries(entries)
}
