/** Random choices that are the same on every run with one seed. */
export function seededRandom(seed: number) {
  let state = seed
  function below(bound: number): number {
    state = (state * 48_271) % 2_147_483_647
    return state % bound
  }
  const pick = <const T>(values: readonly T[]) => values[below(values.length)] as T
  return { below, pick }
}
