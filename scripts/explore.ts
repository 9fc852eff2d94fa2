// Runs the combined property test with many seeds: `npm run explore -- [rounds]`.
// Each round has rows of its own, and checks 25,000 random filters on each engine.
import { execFileSync } from 'node:child_process'

const rounds = Number(process.argv[2] ?? 10)
const first = Number(process.env.SEED ?? 2)
const projects = ['main', ...(process.env.MYSQL_URL ? ['mysql'] : [])].flatMap((name) => ['--project', name])

for (let seed = first; seed < first + rounds; seed++) {
  console.log(`SEED=${seed} SCALE=50`)
  execFileSync('npx', ['vitest', 'run', ...projects, '--reporter=dot', 'engines/combined-properties'], {
    env: { ...process.env, SEED: String(seed), SCALE: '50' },
    stdio: 'inherit',
  })
}
