import { toEntries } from '../parse/input/pairs.js'
import { queryOfRequest } from '../parse/input/source.js'
import type { Limits } from '../parse/limits.js'
import { Reading } from '../parse/reading.js'
import { toSettings } from '../parse/settings.js'
import { readBody } from './body.js'
import type { HttpRequest } from './http-request.js'

/**
 * Reads a request's query and its form, multipart or JSON body, for any model to parse. It takes a
 * Fetch, Node, Express, Fastify or Hono request, whether or not a body parser has already run.
 *
 * @throws {FilterError} when the body is malformed, or as soon as it passes `limits.inputSize`.
 *
 * @example
 * books.parse(await readParams(request))
 */
export async function readParams(
  request: HttpRequest,
  options: { readonly limits?: Partial<Limits> } = {},
): Promise<readonly (readonly [key: string, value: unknown])[]> {
  if (typeof request?.url !== 'string') throw new TypeError('Expected a Fetch or Node request.')
  const reading = new Reading(toSettings({ limits: options.limits }))
  const query = toEntries(queryOfRequest({ url: request.url, originalUrl: request.originalUrl }), reading)
  const body = toEntries(await readBody(request, reading), reading)
  reading.throwIssues()
  return [...query, ...body]
}
