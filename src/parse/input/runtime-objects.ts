import { isPlainObject } from '../../model/plain-object.js'
import { getQueryString, isObject, type UnknownObject } from './source.js'

// Detects URLs, HTTP requests and responses. Each test relies on a function or an accessor. A client's
// query or JSON cannot contain either, so it cannot be mistaken for one of these objects.

const REQUEST_PROPERTIES = ['request', 'req', 'raw']

export function isUrl(value: unknown): value is { readonly search: string | null } {
  if (!isObject(value) || !('search' in value) || typeof value.href !== 'string') return false
  return !hasDataProperty(value, 'href') || typeof value.format === 'function'
}

export function isRequest(value: unknown): value is UnknownObject & { readonly url: string } {
  if (!isInstance(value) || typeof value.url !== 'string') return false
  if (typeof value.method !== 'string' && !isObject(value.headers)) return false
  return !hasDataProperty(value, 'url') || typeof value.on === 'function'
}

export function isResponse(value: UnknownObject): boolean {
  if (typeof value.setHeader === 'function') return true
  if (typeof value.clone === 'function') return 'ok' in value && 'status' in value
  if (typeof value.statusCode !== 'number') return false
  return typeof value.send === 'function' || (typeof value.pipe === 'function' && value.url === '')
}

/** Finds the HTTP request inside a framework's context or event. Hapi's is the deepest, at `raw.req`. */
export function findNestedRequest(holder: UnknownObject, depth = 2): UnknownObject | undefined {
  for (const name of REQUEST_PROPERTIES) {
    const inner = holder[name]
    if (isRequest(inner)) return inner
    const found = depth > 1 && isObject(inner) && findNestedRequest(inner, depth - 1)
    if (found) return found
  }
}

/** Prefers `originalUrl`, because Express and Koa let middleware rewrite `url`. */
export function getRequestQuery({ url, originalUrl }: UnknownObject): string {
  return getQueryString(String(typeof originalUrl === 'string' ? originalUrl : url))
}

/**
 * Whether an object contains a function, a promise or a stream, directly or inside a class instance. Such
 * an object comes from a framework, and is not a set of parameters.
 */
export function hasRuntimeObjects(holder: UnknownObject, depth = 3): boolean {
  if (typeof holder.pipe === 'function' || typeof holder.on === 'function') return true
  return Object.values(holder).some((value) => {
    if (typeof value === 'function') return true
    if (!isInstance(value) || Symbol.iterator in value) return false
    return (
      Symbol.asyncIterator in value ||
      typeof value.then === 'function' ||
      isResponse(value) ||
      (depth > 1 && !isFile(value) && hasRuntimeObjects(value, depth - 1))
    )
  })
}

/** An uploaded file counts as data, although some polyfills give it function properties. */
function isFile(value: UnknownObject): boolean {
  return typeof value.arrayBuffer === 'function' && 'size' in value
}

function isInstance(value: unknown): value is UnknownObject {
  return isObject(value) && !isPlainObject(value)
}

/** Whether a property is an own data property, as opposed to an accessor or an inherited one. */
function hasDataProperty(object: object, name: string): boolean {
  return 'value' in (Object.getOwnPropertyDescriptor(object, name) ?? {})
}
