// What the library costs before it runs: bytes in a bundle, the time to import it, and the type checker's
// time. With BASELINE set to a git revision, the minimal model is also bundled with that revision.
import { measureImportPaths, measureMinimalModel } from './footprint/bundles.js'
import { timeImports } from './footprint/import-time.js'
import { timeTypeChecks } from './footprint/type-check.js'

await measureImportPaths()
await measureMinimalModel(process.env.BASELINE)
timeImports()
timeTypeChecks()
