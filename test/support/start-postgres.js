import { startEmbeddedPostgres } from '../../scripts/embedded-postgres.js'
import { needsDatabase } from './test-files.js'

/** Starts a Postgres if one of the selected test files needs a database and DATABASE_URL is not set. */
export default async function setup(project) {
  let server
  async function startFor(files) {
    if (process.env.DATABASE_URL || !files.some(needsDatabase)) return
    server = await startEmbeddedPostgres()
    process.env.DATABASE_URL = server.url
  }
  await startFor(project.vitest.state.getPaths())
  project.onTestsRerun((specifications) => startFor(specifications.map(({ moduleId }) => moduleId)))
  return () => server?.stop()
}
