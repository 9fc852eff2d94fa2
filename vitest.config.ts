import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { defineConfig } from 'vitest/config'
import { listUnitTests } from './test/support/test-files.js'

const paths: Record<string, [string]> = JSON.parse(readFileSync('tsconfig.json', 'utf8')).compilerOptions
  .paths

/** A test that needs more time than `testTimeout` passes `SLOW`, from test/support/slow.js. */
function project(name: string, include: string[], env: Record<string, string>, testTimeout = 5000) {
  return { extends: true, test: { name, include, env, testTimeout } } as const
}

const PROJECTS = [
  project('main', ['test/!(browser)/**/!(mysql-list).test.js'], { TZ: 'UTC', ENGINES: 'postgres,sqlite' }),
  project('west', ['test/engines/{conformance,properties}.test.js'], {
    TZ: 'America/St_Johns',
    ENGINES: 'postgres',
  }),
  project('east', ['test/engines/conformance.test.js', 'test/parse/dates.test.js', 'test/memory/*.test.js'], {
    TZ: 'Pacific/Apia',
    ENGINES: 'postgres,sqlite',
  }),
  // For another Postgres than the embedded one. A server in a container cannot reach the shards.
  project(
    'postgres',
    [
      'test/engines/!(mysql-list|shards).test.js',
      'test/drivers/postgres-js.test.js',
      'test/example/*.test.js',
    ],
    { TZ: 'UTC', ENGINES: 'postgres' },
  ),
  project('mysql', ['test/engines/!(postgres|shards).test.js'], {
    TZ: 'Australia/Lord_Howe',
    ENGINES: 'mysql',
  }),
  {
    ...project(
      'drizzle-1',
      [
        'test/engines/{conformance,cursors,picked-models,repeating-links}.test.js',
        'test/engines/{drizzle-selections,sql-list}.test.js',
        'test/drivers/postgres-js.test.js',
        'test/schema/drizzle*.test.js',
      ],
      {
        TZ: 'UTC',
        ADAPTER: 'drizzle',
        ENGINES: process.env.MYSQL_URL ? 'postgres,sqlite,mysql' : 'postgres,sqlite',
      },
    ),
    resolve: { alias: [{ find: /^drizzle-orm(?=$|\/)/, replacement: 'drizzle-orm-v1' }] },
  },
  project('better-sqlite3', ['test/engines/{formulas,knex-typeorm,knex-rewrites}.test.js'], {
    TZ: 'UTC',
    ENGINES: 'sqlite',
    BETTER_SQLITE3: '1',
  }),
  // Each step in a browser may wait for 20 seconds.
  project('browser', ['test/browser/*.test.js'], {}, 120_000),
]

export default defineConfig(({ mode }) => ({
  resolve: {
    alias: Object.entries(paths).map(([name, [file]]) => ({
      find: new RegExp(`^${name}$`),
      replacement: resolve(file),
    })),
  },
  test: {
    globalSetup: 'test/support/start-postgres.js',
    maxWorkers: 2,
    // Importing the ORMs takes longer than most test files do, so the files of a project share their modules.
    isolate: false,
    // Hooks start servers and load data.
    hookTimeout: 120_000,
    reporters: ['default', './test/support/fail-on-skip.js'],
    expect: { requireAssertions: true },
    projects: mode === 'unit' ? [project('unit', listUnitTests(), { TZ: 'UTC' })] : PROJECTS,
  },
}))
