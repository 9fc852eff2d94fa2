// Races the built library against its peers. An argument picks the races whose title holds it.
import { cpus } from 'node:os'
import { raceRequests } from './requests.js'
import { raceRows } from './rows.js'
import { runOtherFilters } from './workload.js'

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`)
runOtherFilters()
raceRequests()
raceRows()
