import type { Limits } from '../model/limits.js'
import { toSettings } from '../model/settings.js'
import { detectRequest } from '../parse/input/detect-input.js'
import { toEntries } from '../parse/input/pairs.js'
import { ParseContext } from '../parse/input/parse-context.js'
import { normalizeInput } from '../parse/input/source.js'
import { readBody } from './body.js'
import { toHttpRequest } from './framework-request.js'

/**
 * Reads the parameters in an HTTP request's query and in its form, multipart or JSON body. Pass the
 * result to any model's `parse`. It works whether or not a body parser has already run.
 *
 * @param request A Fetch or Node request, a framework's request or context, or a Lambda event.
 * @param options `limits` overrides the default limits on the size of the input.
 *
 * @throws {FilterError} when the body is malformed, or as soon as it exceeds `limits.inputSize`.
 *
 * @example
 * books.parse(await readParams(request))
 */
export async function readParams(
  request: object,
  options: { readonly limits?: Partial<Limits> } = {},
): Promise<readonly (readonly [key: string, value: unknown])[]> {
  const { input, bodySource } = detectRequest(request)
  const context = new ParseContext(toSettings({ limits: options.limits }))
  const query = toEntries(normalizeInput(input), context)
  const body = toEntries(await readBody(toHttpRequest(bodySource, context), context), context)
  context.throwIssues()
  return [...query, ...body]
}
