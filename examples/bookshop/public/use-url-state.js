import { functionalUpdate } from '@tanstack/react-table'
import { fromTableState, toQueryString, toTableState } from 'lhs-brackets/client'
import { useEffect, useMemo, useState } from 'react'
import { navigate, onNavigate } from './page-state.js'

/** Returns the table options that keep its state in the URL, and the query string to send to the API. */
export function useUrlState() {
  const [search, setSearch] = useState(location.search)
  const state = useMemo(() => toTableState(search), [search])

  useEffect(() => onNavigate(() => setSearch(location.search)), [])

  const update = (key) => (updater) => {
    const current = toTableState(location.search)
    // A new filter or sort starts from the first page.
    const pagination = { ...current.pagination, pageIndex: 0 }
    const next = { ...current, pagination, [key]: functionalUpdate(updater, current[key]) }
    navigate(toQueryString(fromTableState(next)))
  }

  const options = {
    state,
    onColumnFiltersChange: update('columnFilters'),
    onGlobalFilterChange: update('globalFilter'),
    onSortingChange: update('sorting'),
    onPaginationChange: update('pagination'),
    manualFiltering: true,
    manualSorting: true,
    manualPagination: true,
  }
  return { options, query: toQueryString(fromTableState(state)) }
}
