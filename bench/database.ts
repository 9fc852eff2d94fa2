// The library's SQL on a million rows. Arguments pick some of the parts.
import { raceFilters } from './database/filters.js'
import { raceFacets, raceJson } from './database/json-and-facets.js'
import { withMillionBooks } from './database/million.js'
import { racePages } from './database/pages.js'
import { countRowsRead } from './database/rows-read.js'

const PARTS = {
  filters: raceFilters,
  pages: racePages,
  json: raceJson,
  facets: raceFacets,
  rows: countRowsRead,
}
const asked = process.argv.slice(2)

await withMillionBooks(async () => {
  for (const [name, run] of Object.entries(PARTS)) if (asked.length === 0 || asked.includes(name)) await run()
})
