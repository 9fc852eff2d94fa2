export function mangledRequests(
  seed: number,
): Generator<
  [front: string, parse: (query: string) => unknown, query: string, model: object | undefined],
  never
>

export function toTypedInput(query: string): Record<string, unknown>
