// Runs the combined property test with many seeds: `npm run explore -- [rounds] [--project mysql]`.
// Each round has rows of its own, and checks 25,000 random filters on each engine.
import { execFileSync } from 'node:child_process'
import { parseArgs } from 'node:util'

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { project: { type: 'string', multiple: true } },
})
const rounds = Number(positionals[0] ?? 10)
if (!Number.isInteger(rounds) || rounds < 1) throw new Error(`Not a number of rounds: ${positionals[0]}`)
const first = Number(process.env.SEED ?? 2)
const projects = values.project ?? (process.env.MYSQL_URL ? ['main', 'mysql'] : ['main'])
const scale = process.env.SCALE ?? '50'
const args = [...projects.map((name) => `--project=${name}`), '--reporter=dot', 'engines/combined-properties']

for (let seed = first; seed < first + rounds; seed++) {
  console.log(`SEED=${seed} SCALE=${scale}`)
  execFileSync('npx', ['vitest', 'run', ...args], {
    env: { ...process.env, SEED: String(seed), SCALE: scale },
    stdio: 'inherit',
  })
}
