import { execFileSync } from 'node:child_process'
import { median } from '../race.js'

const ROUNDS = 31

/** The most that `import` may take, as a multiple of zod's time. */
const MAX_IMPORT_RATIO = 1.3

/** Times the root import and zod's, which take turns. */
export function timeImports(): void {
  console.log('\nLoading in a new process')
  for (const loader of ['import', 'require'] as const) {
    const rounds = Array.from({ length: ROUNDS }, () => ({
      ours: timeLoad(loader, 'lhs-brackets'),
      zod: timeLoad(loader, 'zod'),
    }))
    const ours = median(rounds.map((round) => round.ours)).toFixed(0)
    const zod = median(rounds.map((round) => round.zod)).toFixed(0)
    const ratio = median(rounds.map((round) => round.ours / round.zod)).toFixed(2)
    console.log(`  ${loader.padEnd(8)} lhs-brackets ${ours} ms, zod ${zod} ms: ours takes ${ratio}× the time`)
    if (loader === 'import' && Number(ratio) > MAX_IMPORT_RATIO) {
      console.error(`  That is over the limit of ${MAX_IMPORT_RATIO}×.`)
      process.exitCode = 1
    }
  }
}

/** Returns milliseconds, without the time that Node takes to start. */
function timeLoad(loader: 'import' | 'require', name: string): number {
  const [type, load] = loader === 'import' ? ['module', 'await import'] : ['commonjs', 'require']
  const script = `const start = performance.now(); ${load}('${name}'); console.log(performance.now() - start)`
  return Number(
    execFileSync(process.execPath, [`--input-type=${type}`, '--eval', script], { encoding: 'utf8' }),
  )
}
