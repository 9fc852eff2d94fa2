// Runs the property tests with many seeds: `npm run explore -- [rounds] [--project mysql]`.
// Each round has rows of its own. It checks 25,000 random filters on each engine, and then the other features.
import { execFileSync } from 'node:child_process'
import { parseArgs } from 'node:util'

/** The property tests of the features that the combined test leaves out. */
const FEATURE_TESTS = [
  'engines/aggregate-properties',
  'engines/aliases',
  'engines/flags-and-params',
  'engines/formula-properties',
  'engines/full-text.test',
  'engines/isolation',
  'engines/list-properties',
  'engines/paging-options-properties',
  'engines/search',
  'engines/summary-properties',
  'http/page-links',
  'input/properties',
]

/** The features' `SCALE`, as a share of the combined test's. */
const FEATURE_SHARE = 1 / 50

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { project: { type: 'string', multiple: true } },
})
const rounds = Number(positionals[0] ?? 10)
if (!Number.isInteger(rounds) || rounds < 1) throw new Error(`Not a number of rounds: ${positionals[0]}`)
const first = Number(process.env.SEED ?? 2)
const projects = values.project ?? (process.env.MYSQL_URL ? ['main', 'mysql'] : ['main'])
const combinedScale = Number(process.env.SCALE ?? 50)

function runTests(files: readonly string[], seed: number, scale: number): void {
  console.log(`SEED=${seed} SCALE=${scale} ${files.join(' ')}`)
  const args = [...projects.map((name) => `--project=${name}`), '--reporter=dot', ...files]
  execFileSync('npx', ['vitest', 'run', ...args], {
    env: { ...process.env, SEED: String(seed), SCALE: String(scale) },
    stdio: 'inherit',
  })
}

for (let seed = first; seed < first + rounds; seed++) {
  runTests(['engines/combined-properties'], seed, combinedScale)
  runTests(FEATURE_TESTS, seed, combinedScale * FEATURE_SHARE)
}
