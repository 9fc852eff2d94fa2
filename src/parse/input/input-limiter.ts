import { getMaxEntries, getMaxNesting } from '../../model/limits.js'
import { isPlainObject } from '../../model/plain-object.js'
import type { ParseContext } from './parse-context.js'

/**
 * Applies the limits of a query string to input that is already an object. Later code can then assume
 * that the input is small, shallow and free of cycles.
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

  /** Counts one parameter and everything nested in it. Throws as soon as the totals exceed a limit. */
  countEntry(name: string, value: unknown, param = name, depth = 0): void {
    this.#size += name.length
    if (!isPlainObject(value) && ++this.#parameters > this.#context.limits.parameters) {
      this.#context.throwLimitExceeded('parameters', '')
    }
    this.#countValue(value, param, depth)
  }

  #countValue(value: unknown, param: string, depth: number): void {
    const context = this.#context
    const { limits } = context
    if (typeof value === 'string') this.#size += value.length
    if (this.#size > limits.inputSize) context.throwLimitExceeded('inputSize', '')
    if (!Array.isArray(value) && !isPlainObject(value)) return

    if (depth >= getMaxNesting(limits)) context.throwLimitExceeded('depth', param)
    if (++this.#containers > getMaxEntries(limits)) context.throwLimitExceeded('values', param)
    if (Array.isArray(value)) {
      this.#items += value.length
      if (this.#items > getMaxEntries(limits)) context.throwLimitExceeded('values', param)
      for (const item of value) this.#countValue(item, param, depth + 1)
    } else {
      for (const name of Object.keys(value)) this.countEntry(name, value[name], param, depth + 1)
    }
  }
}
