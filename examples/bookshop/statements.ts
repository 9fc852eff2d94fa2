import { AsyncLocalStorage } from 'node:async_hooks'

export interface Statement {
  readonly sql: string
  readonly parameters: readonly unknown[]
}

const recording = new AsyncLocalStorage<Statement[]>()

/** Kysely and Drizzle call this for each statement that they run. */
export function logStatement(sql: string, parameters: readonly unknown[]): void {
  recording.getStore()?.push({ sql, parameters })
}

/** Returns the result of `run` and the statements that it ran, without those of other requests. */
export async function recordStatements<Result>(run: () => Promise<Result>) {
  const statements: Statement[] = []
  return { result: await recording.run(statements, run), statements }
}
