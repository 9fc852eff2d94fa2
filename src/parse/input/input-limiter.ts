import { getMaxNesting, getMaxParts } from '../../model/limits.js'
import { isPlainObject } from '../../model/plain-object.js'
import type { ParseContext } from './parse-context.js'

/**
 * Holds objects to the limits that a query string has, so that whatever walks them later may
 * assume them small, shallow and free of cycles.
 */
export class InputLimiter {
  readonly #context: ParseContext
  #size = 0
  #parameters = 0
  #items = 0
  #containers = 0

  constructor(context: ParseContext) {
    this.#context = context
  }

  entry(key: string, value: unknown, param = key): void {
    this.#member(key, value, param, 0)
  }

  #member(name: string, value: unknown, param: string, depth: number): void {
    this.#size += name.length
    if (!isPlainObject(value) && ++this.#parameters > this.#context.limits.parameters) {
      this.#context.throwLimitExceeded('parameters', '')
    }
    this.#value(value, param, depth)
  }

  #value(value: unknown, param: string, depth: number): void {
    const context = this.#context
    const { limits } = context
    if (typeof value === 'string') this.#size += value.length
    if (this.#size > limits.inputSize) context.throwLimitExceeded('inputSize', '')
    if (!Array.isArray(value) && !isPlainObject(value)) return

    if (depth >= getMaxNesting(limits)) context.throwLimitExceeded('depth', param)
    if (++this.#containers > getMaxParts(limits)) context.throwLimitExceeded('values', param)
    if (Array.isArray(value)) {
      this.#items += value.length
      if (this.#items > getMaxParts(limits)) context.throwLimitExceeded('values', param)
      for (const item of value) this.#value(item, param, depth + 1)
    } else {
      for (const name of Object.keys(value)) this.#member(name, value[name], param, depth + 1)
    }
  }
}
