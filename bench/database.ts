// The library's SQL on a million rows. Arguments pick some of the parts.

import { measureAggregateCursors } from './database/aggregate-cursors.js'
import { raceAggregates } from './database/aggregates.js'
import { raceCappedCounts } from './database/capped-counts.js'
import { raceExport } from './database/export.js'
import { raceFilters } from './database/filters.js'
import { raceFindOne } from './database/find-one.js'
import { raceFormulas } from './database/formulas.js'
import { raceFacets, raceJson } from './database/json-and-facets.js'
import { raceList } from './database/list.js'
import { loadMillionBooks, withServer } from './database/million.js'
import { raceMysqlList } from './database/mysql-list.js'
import { racePages } from './database/pages.js'
import { countRowsRead } from './database/rows-read.js'
import { raceSearch } from './database/search.js'
import { measureSearchWords } from './database/search-words.js'
import { measureSubqueries } from './database/subqueries.js'
import { raceSummaries } from './database/summaries.js'
import { raceWholePage } from './database/whole-page.js'

const PARTS = {
  filters: raceFilters,
  pages: racePages,
  counts: raceCappedCounts,
  aggregates: raceAggregates,
  json: raceJson,
  facets: raceFacets,
  rows: countRowsRead,
  list: raceList,
}
const asked = process.argv.slice(2)

const isAsked = (name: string) => asked.length === 0 || asked.includes(name)
const parts = Object.entries(PARTS).filter(([name]) => isAsked(name))

await withServer(async (url) => {
  if (isAsked('subqueries')) await measureSubqueries(url)
  if (isAsked('words')) await measureSearchWords(url)
  if (isAsked('aggregate-cursors')) await measureAggregateCursors(url)
  if (isAsked('search')) await raceSearch()
  if (isAsked('mysql-list')) await raceMysqlList()
  if (isAsked('whole-page')) await raceWholePage()
  if (isAsked('formulas')) await raceFormulas()
  if (isAsked('summaries')) await raceSummaries(url)
  if (isAsked('export')) await raceExport()
  if (isAsked('find-one')) await raceFindOne()
  if (parts.length > 0) await loadMillionBooks()
  for (const [, run] of parts) await run()
})
