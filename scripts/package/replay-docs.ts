// Follows the README and the tutorial as a reader would, from their own text, with a tarball in place of the package.
import assert from 'node:assert/strict'
import { execFileSync, execSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { type AddressInfo, createServer } from 'node:net'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import { parseCodeBlocks } from '../markdown.js'

const ENV = { ...process.env, FORCE_COLOR: '0', npm_config_prefer_offline: 'true', npm_config_audit: 'false' }

function runCommand(command: string, cwd: string, tarball: string): string {
  console.log(`> ${command}`)
  const local = command.replace(/(?<=^npm install )lhs-brackets\b/, () => JSON.stringify(tarball))
  return execSync(local, { cwd, env: ENV, encoding: 'utf8', stdio: 'pipe' })
}

/** Runs the README's first `npm install` line and first `ts` block, and expects its first `text` block. */
export function replayReadme(folder: string, tarball: string): void {
  const readme = readFileSync('README.md', 'utf8')
  const findBlock = (name: string) => parseCodeBlocks(readme).find(({ language }) => language === name)?.code
  const install = /^npm install .*/m.exec(readme)?.[0]
  const [, start, file] = /`(npx tsx (\S+))`/.exec(readme) ?? []
  const script = findBlock('ts')
  assert(install && start && file && script, 'The README lacks a step of its first example.')

  mkdirSync(folder)
  runCommand('npm init -y', folder, tarball)
  runCommand(install, folder, tarball)
  writeFileSync(join(folder, file), script)
  assert.equal(runCommand(start, folder, tarball), findBlock('text'))
}

async function findFreePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address() as AddressInfo
  await once(server.close(), 'close')
  return port
}

/** Starts a command in its own process group, so that `stop` also ends the processes that npx starts. */
function startServer(command: string, cwd: string) {
  console.log(`> ${command}`)
  const child = spawn(command, {
    cwd,
    env: ENV,
    shell: true,
    detached: true,
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  const closed = once(child, 'close')
  const line = once(createInterface(child.stdout), 'line', { signal: AbortSignal.timeout(120_000) })
  return {
    firstLine: Promise.race([line.then(([text]) => `${text}\n`), closed.then(() => 'The server exited.')]),
    async stop() {
      if (child.pid && child.exitCode === null && child.signalCode === null) process.kill(-child.pid)
      await closed
    },
  }
}

/**
 * Goes through the tutorial's blocks in order. A `ts` block is saved under the name in its first line, and an `sh` block
 * is run. A `text` or `json` block must be the output of the command before it.
 */
export async function replayTutorial(folder: string, tarball: string): Promise<void> {
  const port = await findFreePort()
  const page = readFileSync('docs/getting-started.md', 'utf8').replaceAll('3000', String(port))
  let server: ReturnType<typeof startServer> | undefined
  let output = ''

  mkdirSync(folder)
  try {
    for (const { language, code } of parseCodeBlocks(page)) {
      if (language === 'ts') {
        const file = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1]
        assert(file, `Expected a file name in the first line of:\n${code}`)
        writeFileSync(join(folder, file), code)
      } else if (language === 'json') {
        assert.deepEqual(JSON.parse(output), JSON.parse(code))
      } else if (language === 'text') {
        assert.equal(output, code)
      } else if (code.startsWith('npx tsx ')) {
        await server?.stop()
        server = startServer(code.trim(), folder)
        output = await server.firstLine
      } else {
        for (const command of code.trim().split('\n')) output = runCommand(command, folder, tarball)
      }
    }

    // The tutorial ends in a browser, so check what the browser would load.
    const fetchText = async (path: string) => (await fetch(`http://127.0.0.1:${port}/docs/${path}`)).text()
    assert.match(await fetchText(''), /id="swagger-ui"/)
    assert.match(await fetchText('swagger-ui-init.js'), /"name": "price"/)
  } finally {
    await server?.stop()
  }

  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 server.ts'
  execFileSync(resolve('node_modules/.bin/tsc'), flags.split(' '), { cwd: folder, stdio: 'inherit' })
}
