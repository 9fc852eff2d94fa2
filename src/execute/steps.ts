// The steps of a request are generators, so that one piece of code serves a database and an array in memory.
// Read `yield* wait(x)` as `await x`.

export type Awaitable<T> = T | PromiseLike<T>

export type Steps<Result> = Generator<unknown, Result, unknown>

export function* wait<T>(value: Awaitable<T>): Steps<T> {
  return (yield value) as T
}

/** Runs steps over a store that returns no promises. */
export function runSync<Result>(steps: Steps<Result>): Result {
  let step = steps.next()
  while (!step.done) step = steps.next(step.value)
  return step.value
}

/** The part of an `AbortSignal` that is needed, so that the types need neither the DOM's nor Node's. */
export interface Signal {
  throwIfAborted(): void
}

export async function runAsync<Result>(steps: Steps<Result>, signal?: Signal): Promise<Result> {
  signal?.throwIfAborted()
  let step = steps.next()
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => {
        signal?.throwIfAborted()
        return steps.next(value)
      },
      (error) => steps.throw(error),
    )
  }
  return step.value
}
