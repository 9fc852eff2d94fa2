// The back office. One query string asks for the table, the totals, the chart and the download.

import { createLoader, leaveMissingPage, onNavigate } from '../page-state.js'
import { fetchOrders, getFilterParams, getListParams } from './api.js'
import { showChart } from './chart.js'
import { showChips } from './chips.js'
import { showDetail } from './detail.js'
import { setUpFilterBar } from './filter-bar.js'
import { showTable } from './table.js'
import { showCountries, showTotals } from './totals.js'
import { findCurrentView, setUpViews } from './views.js'

const office = document.getElementById('office')
const download = document.getElementById('download')
const loadResults = createLoader(document.getElementById('results'))

function start(model) {
  setUpViews()
  setUpFilterBar(model)
  let shownQuery
  onNavigate(() => {
    showDetail(model)
    // Opening an order leaves the page behind it as it is.
    const query = String(getListParams())
    if (query !== shownQuery) showResults(model)
    shownQuery = query
  })
}

function showResults(model) {
  showChips(model)
  download.removeAttribute('href')
  loadResults(
    (signal) => fetchResults(signal).catch((error) => explain(error, model)),
    ([page, byTime, byCountry]) => {
      if (leaveMissingPage(page)) return
      showTotals(byTime.total)
      showChart(byTime)
      showCountries(byCountry)
      showTable(page, model)
      download.href = `/api/orders/csv?${getListParams()}`
    },
  )
}

function fetchResults(signal) {
  const summarize = (options) => fetchOrders('/summary', getFilterParams(options), signal)
  return Promise.all([
    fetchOrders('', getListParams(), signal),
    summarize({ groupBy: 'placedAt' }),
    summarize({ groupBy: 'customer.country', measures: 'revenue', groupSort: '-revenue', groupLimit: 6 }),
  ])
}

/** Points out the filters that the server refused, and the saved view that they came from. */
function explain(error, model) {
  if (error.issues) {
    showChips(model, error.issues)
    const view = findCurrentView()
    if (view) error.message = `The saved view “${view.name}” no longer works. ${error.message}`
  }
  throw error
}

createLoader(office)((signal) => fetchOrders('/model', '', signal), start)
