import type { FilterRequest } from '../ast/filter-request.js'
import type { CompileContext } from './context.js'

/**
 * Throws a `TypeError` if the model lacks an option that the engine needs. Every function that takes a request
 * makes this check, so the mistake shows on the first request and not only on one that searches.
 */
export function assertModelSupported<Sql>(request: FilterRequest, { dialect }: CompileContext<Sql>): void {
  const { fullText } = request['~schema']
  if (fullText) dialect.fullText.assertSupported?.(fullText)
}
