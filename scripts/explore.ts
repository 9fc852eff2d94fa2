// Runs the property tests with many seeds: `npm run explore -- [rounds]`.
// Each round has rows of its own, and checks 5,000 random filters on each engine.
import { execFileSync } from 'node:child_process'

const rounds = Number(process.argv[2] ?? 20)
const first = Number(process.env.SEED ?? 2)
const projects = ['main', ...(process.env.MYSQL_URL ? ['mysql'] : [])].flatMap((name) => ['--project', name])

for (let seed = first; seed < first + rounds; seed++) {
  console.log(`SEED=${seed} SCALE=5`)
  execFileSync('npx', ['vitest', 'run', ...projects, '--reporter=dot', 'engines/properties'], {
    env: { ...process.env, SEED: String(seed), SCALE: '5' },
    stdio: 'inherit',
  })
}
