// The page's query string is the API's, with one parameter of its own: `open=1042` shows that order.

import { fetchJson, navigate, withParams } from '../page-state.js'

/** The page chooses these itself, even if a link has them. */
const OWN_PARAMS = ['open', 'fields', 'include', 'groupBy', 'measures', 'groupSort', 'groupLimit']

export function fetchOrders(path, params, signal) {
  return fetchJson(`/api/orders${path}?${params}`, { signal })
}

/** The filters, the sort and the page. */
export function getListParams() {
  const params = new URLSearchParams(location.search)
  for (const name of OWN_PARAMS) params.delete(name)
  return params
}

/** The filters alone, and then `options`. */
export function getFilterParams(options = {}) {
  const params = getListParams()
  for (const name of ['sort', 'page', 'pageSize']) params.delete(name)
  for (const [name, value] of Object.entries(options)) params.set(name, value)
  return params
}

/** Adds a parameter to the URL, and keeps any others of the same name. */
export function addFilter(key, value) {
  const params = withParams({})
  if (!params.has(key, value)) params.append(key, value)
  navigate(params)
}
