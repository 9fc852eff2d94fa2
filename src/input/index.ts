import type { FilterIssue } from '../ast/filter-error.js'
import type { FilterInput } from '../client/index.js'
import { getPlan } from '../dsl/model.js'
import type { InfiniteQueryInput } from '../dsl/url-input.js'
import { toJsonSchema } from './json-schema.js'
import { createValidator } from './validate.js'

// This names no internal type, so that a program can export a schema and still emit its declarations.
/** A [Standard Schema](https://standardschema.dev) that is also a Standard JSON Schema. */
type InputSchema<Input, Output> = {
  readonly '~standard': {
    readonly version: 1
    readonly vendor: 'lhs-brackets'
    readonly validate: (
      value: unknown,
    ) => { readonly value: Output; readonly issues?: undefined } | { readonly issues: readonly FilterIssue[] }
    readonly jsonSchema: Readonly<
      Record<
        'input' | 'output',
        (options: { readonly target: string }) => { type: 'object'; [keyword: string]: unknown }
      >
    >
    readonly types?: { readonly input: Input; readonly output: Output }
  }
}

/**
 * Returns a Standard Schema and Standard JSON Schema for a model's typed input, for tRPC and AI tools. It checks
 * the input as `parseInput` does, and returns it as a `FilterInput`. It runs no rules, so it needs no context.
 *
 * @param model A filter model or a query model.
 *
 * @example
 * const jsonSchema = inputSchema(books)['~standard'].jsonSchema.input({ target: 'draft-2020-12' })
 */
export function inputSchema<Model extends { readonly '~type': object }>(
  model: Model,
): InputSchema<InfiniteQueryInput<Model, FilterInput<Model>, FilterInput<Model>>, FilterInput<Model>> {
  const plan = getPlan(model)
  const convert = ({ target }: { readonly target: string }) => toJsonSchema(plan, target)
  return {
    '~standard': {
      version: 1,
      vendor: 'lhs-brackets',
      validate: createValidator(plan),
      jsonSchema: { input: convert, output: convert },
    },
  }
}
