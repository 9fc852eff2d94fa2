import type { CompiledModel } from '../../ast/compiled-model.js'
import type { QueryRunner, RunnerMethods } from '../../sql/base-query.js'
import type { CallerQuery } from '../../sql/caller-query.js'
import { assertParameterLimit } from '../../sql/where.js'
import { type BuilderInternals, withConfig } from './builder.js'
import { executeWithCache } from './cache.js'
import { type Piece, toDrizzleSql } from './chunks.js'
import { toConfig } from './config.js'
import { describeQuery } from './describe-query.js'
import type { AnyDrizzleOptions } from './where.js'

/** Runs statements through the caller's builder, with its session and its cache. */
export function createRunner(
  select: object,
  model: CompiledModel,
  options?: AnyDrizzleOptions,
): QueryRunner<Piece> {
  const query = describeQuery(select, model, options)
  const { builder, context, dependencies } = query
  return Object.assign<CallerQuery<Piece>, RunnerMethods<Piece>>(query, {
    compile(piece) {
      const { sql: text, params: values } = builder.dialect.sqlToQuery(toDrizzleSql(piece))
      return { text, values }
    },
    toSubquery: (subquery) => [
      '(',
      withConfig(builder, toConfig(subquery, query), () => builder.getSQL()),
      ')',
    ],
    execute: async (statement) =>
      withConfig(builder, toConfig(statement, query), () => {
        // The check reserves two parameters for LIMIT and OFFSET, which this statement already has.
        assertParameterLimit(context, () => countStatementParameters(builder) - 2)
        return executeWithCache(builder, dependencies)
      }),
  })
}

function countStatementParameters(builder: BuilderInternals): number {
  try {
    return builder.dialect.sqlToQuery(builder.getSQL()).params.length
  } catch (error) {
    // Drizzle spreads the values into a call, which overflows the stack at about 120,000 of them.
    // https://github.com/drizzle-team/drizzle-orm/issues/5994
    if (error instanceof RangeError) return Infinity
    throw error
  }
}
