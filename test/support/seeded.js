/** Another value picks other random cases. */
export const SEED = Number(process.env.SEED ?? 1)

/** The share of the full number of random cases to run. test:matrix sets it to 1, and so does CI except on MariaDB. */
export const SCALE = Number(process.env.SCALE ?? 0.1)

/** Options for fast-check, given the full number of cases. */
export function seeded(runs) {
  return { seed: SEED, numRuns: Math.ceil(runs * SCALE) }
}

/**
 * Scales a lower bound on a count of interesting cases, given the bound for the full number.
 * A small sample varies more, so its bound is also a smaller share of the cases.
 */
export function scaleMinimum(count) {
  return count * SCALE * Math.min(1, Math.sqrt(SCALE))
}
