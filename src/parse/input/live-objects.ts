import { isPlainObject } from '../../model/plain-object.js'
import { getQueryString, isObject, type UnknownObject } from './source.js'

// Each test here rests on a function or an accessor, which no query or JSON from a client can hold.

const HOLDERS = ['request', 'req', 'raw']

export function isUrl(value: unknown): value is { readonly search: string | null } {
  if (!isObject(value) || !('search' in value) || typeof value.href !== 'string') return false
  return !holdsValue(value, 'href') || typeof value.format === 'function'
}

export function isRequest(value: unknown): value is UnknownObject & { readonly url: string } {
  if (!isInstance(value) || typeof value.url !== 'string') return false
  if (typeof value.method !== 'string' && !isObject(value.headers)) return false
  return !holdsValue(value, 'url') || typeof value.on === 'function'
}

export function isResponse(value: UnknownObject): boolean {
  if (typeof value.setHeader === 'function') return true
  if (typeof value.clone === 'function') return 'ok' in value && 'status' in value
  if (typeof value.statusCode !== 'number') return false
  return typeof value.send === 'function' || (typeof value.pipe === 'function' && value.url === '')
}

/** The request within a context or an event. Hapi's is the deepest, at `raw.req`. */
export function requestWithin(holder: UnknownObject, depth = 2): UnknownObject | undefined {
  for (const name of HOLDERS) {
    const inner = holder[name]
    if (isRequest(inner)) return inner
    const found = depth > 1 && isObject(inner) && requestWithin(inner, depth - 1)
    if (found) return found
  }
}

export function queryOfRequest({ url, originalUrl }: UnknownObject): string {
  return getQueryString(String(typeof originalUrl === 'string' ? originalUrl : url))
}

/** Whether an object has a function, a promise or a stream among its own members, or those of instances within it. */
export function holdsMachinery(holder: UnknownObject, depth = 3): boolean {
  if (typeof holder.pipe === 'function' || typeof holder.on === 'function') return true
  return Object.values(holder).some((value) => {
    if (typeof value === 'function') return true
    if (!isInstance(value) || Symbol.iterator in value) return false
    return (
      Symbol.asyncIterator in value ||
      typeof value.then === 'function' ||
      isResponse(value) ||
      (depth > 1 && !isFile(value) && holdsMachinery(value, depth - 1))
    )
  })
}

/** A client's upload, which some polyfills build from functions. */
function isFile(value: UnknownObject): boolean {
  return typeof value.arrayBuffer === 'function' && 'size' in value
}

function isInstance(value: unknown): value is UnknownObject {
  return isObject(value) && !isPlainObject(value)
}

function holdsValue(object: object, name: string): boolean {
  return 'value' in (Object.getOwnPropertyDescriptor(object, name) ?? {})
}
