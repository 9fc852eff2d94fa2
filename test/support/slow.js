import { SCALE } from './seeded.js'

/**
 * Options for a test or a suite that needs more than the default five seconds: `test('name', SLOW, () => {})`.
 * The time grows with the number of random cases.
 */
export const SLOW = { timeout: 60_000 + 240_000 * SCALE }
