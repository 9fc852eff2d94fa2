import { startEmbeddedPostgres } from '../../scripts/embedded-postgres.js'

/** Gives the tests a Postgres: the one at DATABASE_URL, or else one of their own. */
export default async function setup() {
  if (process.env.DATABASE_URL) return
  const server = await startEmbeddedPostgres()
  process.env.DATABASE_URL = server.url
  return server.stop
}
