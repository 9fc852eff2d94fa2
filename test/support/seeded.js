/** Options for fast-check. `SEED` picks other cases, and `SCALE` multiplies their number. */
export const SEED = Number(process.env.SEED ?? 1)

export function seeded(runs) {
  return { seed: SEED, numRuns: Math.ceil(runs * Number(process.env.SCALE ?? 1)) }
}
