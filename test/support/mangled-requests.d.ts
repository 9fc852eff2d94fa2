export function mangledRequests(
  seed: number,
): Generator<[front: string, parse: (query: string) => unknown, query: string], never>
