import { toEntries } from '../parse/input/pairs.js'
import { recogniseRequest } from '../parse/input/recognise.js'
import { toSource } from '../parse/input/source.js'
import type { Limits } from '../parse/limits.js'
import { Reading } from '../parse/reading.js'
import { toSettings } from '../parse/settings.js'
import { readBody } from './body.js'
import { toHttpRequest } from './framework-request.js'

/**
 * Reads a request's query and its form, multipart or JSON body, for any model to parse. It takes a
 * Fetch or Node request, a framework's request or context, or a Lambda event, whether or not a body
 * parser has already run.
 *
 * @throws {FilterError} when the body is malformed, or as soon as it passes `limits.inputSize`.
 *
 * @example
 * books.parse(await readParams(request))
 */
export async function readParams(
  request: object,
  options: { readonly limits?: Partial<Limits> } = {},
): Promise<readonly (readonly [key: string, value: unknown])[]> {
  const { input, carrier } = recogniseRequest(request)
  const reading = new Reading(toSettings({ limits: options.limits }))
  const query = toEntries(toSource(input), reading)
  const body = toEntries(await readBody(toHttpRequest(carrier, reading), reading), reading)
  reading.throwIssues()
  return [...query, ...body]
}
