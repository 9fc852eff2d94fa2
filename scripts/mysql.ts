import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir, userInfo } from 'node:os'
import { dirname, join } from 'node:path'
import { findBinary, freePort, type Server, waitForLog } from './server.js'

// The data is thrown away, so nothing needs to survive a crash.
const SETTINGS = [
  '--character-set-server=utf8mb4',
  '--innodb-doublewrite=OFF',
  '--innodb-flush-log-at-trx-commit=0',
  '--innodb-flush-method=nosync',
  '--performance-schema=OFF',
  '--skip-log-bin',
]

/**
 * Starts a throwaway MySQL or MariaDB on loopback. `path` is the server's binary or its installation.
 * The default is the MariaDB on the PATH.
 */
export async function startMysql(path?: string): Promise<Server> {
  const binary = path ? findBinary(path, ['mariadbd', 'mysqld']) : 'mariadbd'
  const isMariaDb = execFileSync(binary, ['--version'], { encoding: 'utf8' }).includes('MariaDB')
  const home = mkdtempSync(join(tmpdir(), 'lhs-brackets-mysql-'))
  const removeHome = () => rmSync(home, { recursive: true, force: true })
  const common = ['--no-defaults', `--user=${userInfo().username}`, `--datadir=${home}/data`, ...SETTINGS]

  try {
    if (isMariaDb) {
      const installer = path
        ? findBinary(dirname(dirname(realpathSync(binary))), ['mariadb-install-db'])
        : 'mariadb-install-db'
      execFileSync(installer, [...common, '--auth-root-authentication-method=normal'], { stdio: 'pipe' })
    } else {
      execFileSync(binary, [...common, '--initialize-insecure'], { stdio: 'pipe' })
    }
  } catch (error) {
    removeHome()
    throw error
  }

  const port = await freePort()
  const address = [`--socket=${home}/socket`, '--bind-address=127.0.0.1', `--port=${port}`]
  // MySQL's X Plugin would listen on a second, fixed port.
  const args = [...common, ...address, isMariaDb ? '--debug-no-sync' : '--mysqlx=OFF']
  const server = spawn(binary, args, { stdio: ['ignore', 'ignore', 'pipe'] })
  const exited = once(server, 'exit').then(removeHome)
  process.once('exit', () => server.kill('SIGKILL'))

  await waitForLog(server, 'ready for connections')

  return {
    url: `mysql://root@127.0.0.1:${port}`,
    async stop() {
      server.kill('SIGKILL')
      await exited
    },
  }
}
