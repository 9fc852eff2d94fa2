// Runs a command with DATABASE_URL and MYSQL_URL set, starting a throwaway server for each that is not.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir, userInfo } from 'node:os'
import { join } from 'node:path'
import { startEmbeddedPostgres } from './embedded-postgres.js'
import { freePort, type Server, waitForLog } from './server.js'

async function startMariaDb(): Promise<Server> {
  const home = mkdtempSync(join(tmpdir(), 'lhs-brackets-mariadb-'))
  const common = ['--no-defaults', `--user=${userInfo().username}`, `--datadir=${home}/data`]
  execFileSync('mariadb-install-db', [...common, '--auth-root-authentication-method=normal'], {
    stdio: 'pipe',
  })
  const port = await freePort()
  const address = [`--socket=${home}/socket`, '--bind-address=127.0.0.1', `--port=${port}`]
  const server = spawn('mariadbd', [...common, ...address], { stdio: ['ignore', 'ignore', 'pipe'] })
  const exited = once(server, 'exit').then(() => rmSync(home, { recursive: true, force: true }))
  await waitForLog(server, 'ready for connections')
  return {
    url: `mysql://root@127.0.0.1:${port}`,
    async stop() {
      server.kill()
      await exited
    },
  }
}

const [command = '', ...args] = process.argv.slice(2)
const started: Server[] = []
try {
  for (const [name, start] of Object.entries({
    DATABASE_URL: startEmbeddedPostgres,
    MYSQL_URL: startMariaDb,
  })) {
    if (process.env[name]) continue
    const server = await start()
    started.push(server)
    process.env[name] = server.url
  }
  const [code] = await once(spawn(command, args, { stdio: 'inherit' }), 'exit')
  process.exitCode = code ?? 1
} finally {
  await Promise.all(started.map((server) => server.stop()))
}
