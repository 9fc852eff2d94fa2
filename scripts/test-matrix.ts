// Runs the tests on the versions that CI leaves out: `npm run test:matrix -- [leg...] [test/file...]`.
// A leg is named in full (`mysql-9`) or by its program (`mysql`). Files replace a leg's own suites.
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync } from 'node:fs'
import { delimiter, dirname } from 'node:path'
import { installProgram } from './conda.js'
import { startPostgres } from './embedded-postgres.js'
import { startMysql } from './mysql.js'
import type { Server } from './server.js'

interface Program {
  readonly name: string
  readonly condaPackage: string
  readonly binary: string
  readonly versions: string[]
  /** Resolves to whether the tests passed. */
  test(binary: string, files: string[]): Promise<boolean>
}

// Most of test/engines exercises the databases, which do not change with Node.
const NODE_SUITES = [
  ...readdirSync('test')
    .filter((folder) => folder !== 'engines')
    .map((folder) => `test/${folder}/`),
  'test/engines/conformance',
  'test/engines/cursors',
]

const PROGRAMS: Program[] = [
  {
    name: 'mysql',
    condaPackage: 'mysql-server',
    binary: 'mysqld',
    versions: ['8.0', '9'],
    test: async (binary, files) => testOnServer(await startMysql(binary), 'MYSQL_URL', 'mysql', files),
  },
  {
    name: 'postgres',
    condaPackage: 'postgresql',
    binary: 'postgres',
    versions: ['14', '18'],
    test: async (binary, files) =>
      testOnServer(await startPostgres(binary), 'DATABASE_URL', 'postgres', files),
  },
  {
    name: 'node',
    condaPackage: 'nodejs',
    binary: 'node',
    versions: ['22', '24'],
    test: (binary, files) =>
      runVitest(['--project=main', '--project=east', ...(files.length > 0 ? files : NODE_SUITES)], {
        PATH: `${dirname(binary)}${delimiter}${process.env.PATH}`,
      }),
  },
]

/** Runs Vitest on the first `node` in `env`'s PATH. */
async function runVitest(args: string[], env: Record<string, string>): Promise<boolean> {
  const reporters = ['--reporter=dot', '--reporter=./test/support/fail-on-skip.js']
  const vitest = spawn('node', ['node_modules/vitest/vitest.mjs', 'run', ...reporters, ...args], {
    env: { ...process.env, ...env },
    stdio: 'inherit',
  })
  const [code] = await once(vitest, 'exit')
  return code === 0
}

function testOnServer(server: Server, variable: string, project: string, files: string[]): Promise<boolean> {
  return runVitest([`--project=${project}`, ...files], { [variable]: server.url }).finally(server.stop)
}

function readVersion(binary: string): string | undefined {
  return /(?:Ver |\) |^v)(\d+(?:\.\d+)+)/.exec(execFileSync(binary, ['--version'], { encoding: 'utf8' }))?.[1]
}

// Like CI, run the full number of random cases.
process.env.SCALE ??= '1'

const legs = PROGRAMS.flatMap((program) =>
  program.versions.map((version) => ({ name: `${program.name}-${version}`, program, version })),
)
const args = process.argv.slice(2)
const files = args.filter((arg) => arg.startsWith('test/'))
const picked = args
  .filter((arg) => !files.includes(arg))
  .flatMap((arg) => {
    const matches = legs.filter(({ name, program }) => arg === name || arg === program.name)
    if (matches.length > 0) return matches
    throw new Error(`Unknown leg "${arg}". The legs are ${legs.map(({ name }) => name).join(', ')}.`)
  })

const summary: Record<string, { version: string | undefined; result: string; seconds: number }> = {}
for (const { name, program, version } of new Set(picked.length > 0 ? picked : legs)) {
  console.log(`\n== ${name}`)
  const start = Date.now()
  let installed: string | undefined
  let passed = false
  try {
    const binary = installProgram(`${program.condaPackage}=${version}`, program.binary)
    installed = readVersion(binary)
    passed = await program.test(binary, files)
  } catch (error) {
    console.error(error)
  }
  if (!passed) process.exitCode = 1
  const seconds = Math.round((Date.now() - start) / 1000)
  summary[name] = { version: installed, result: passed ? 'passed' : 'FAILED', seconds }
}

console.log(`\nSEED=${process.env.SEED ?? 1} SCALE=${process.env.SCALE}`)
console.table(summary)
