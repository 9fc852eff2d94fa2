// Runs a command with DATABASE_URL and MYSQL_URL set:
//
//   tsx scripts/with-servers.ts [--mysql=PATH] [--postgres=PATH] COMMAND...
//
// PATH is a server's binary or its installation, and a throwaway server is started from it. Without the
// option, a URL that is already set is kept. Otherwise MariaDB or the embedded Postgres is started.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { parseArgs } from 'node:util'
import { startEmbeddedPostgres, startPostgres } from './embedded-postgres.js'
import { startMysql } from './mysql.js'
import type { Server } from './server.js'

const argv = process.argv.slice(2)
const commandAt = argv.findIndex((arg) => !arg.startsWith('--'))
const [command, ...args] = commandAt < 0 ? [] : argv.slice(commandAt)
if (!command) throw new Error('Usage: with-servers.ts [--mysql=PATH] [--postgres=PATH] COMMAND...')
const { mysql, postgres } = parseArgs({
  args: argv.slice(0, commandAt),
  options: { mysql: { type: 'string' }, postgres: { type: 'string' } },
}).values
if (mysql === '' || postgres === '') throw new Error('The path of a server cannot be empty')

const started: Server[] = []

function use(variable: string, server: Server): void {
  started.push(server)
  process.env[variable] = server.url
}

try {
  if (postgres) use('DATABASE_URL', await startPostgres(postgres))
  else if (!process.env.DATABASE_URL) use('DATABASE_URL', await startEmbeddedPostgres())
  if (mysql || !process.env.MYSQL_URL) use('MYSQL_URL', await startMysql(mysql))

  const child = spawn(command, args, { stdio: 'inherit' })
  // Outlive the command, so that the servers are stopped and their data is removed.
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.on(signal, () => child.kill(signal))
  const [code] = await once(child, 'exit')
  process.exitCode = code ?? 1
} finally {
  await Promise.all(started.map((server) => server.stop()))
}
