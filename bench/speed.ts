// Races the built library against its peers. An argument picks the races whose title holds it.
// With BASELINE set to a git revision, it also races a build of that revision.
import { cpus } from 'node:os'
import { raceBaseline, raceRequests } from './requests.js'
import { raceRows } from './rows.js'
import { runOtherFilters } from './workload.js'

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`)
runOtherFilters()
await raceBaseline(process.env.BASELINE)
raceRequests()
raceRows()
