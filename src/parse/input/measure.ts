import { maxNesting, maxParts } from '../limits.js'
import type { Reading } from '../reading.js'
import { isPlain } from './source.js'

/**
 * Holds objects to the limits that a query string has, so that whatever walks them later may
 * assume them small, shallow and free of cycles.
 */
export class Measure {
  readonly #reading: Reading
  #size = 0
  #parameters = 0
  #items = 0
  #containers = 0

  constructor(reading: Reading) {
    this.#reading = reading
  }

  entry(key: string, value: unknown, param = key): void {
    this.#member(key, value, param, 0)
  }

  #member(name: string, value: unknown, param: string, depth: number): void {
    this.#size += name.length
    if (!isPlain(value) && ++this.#parameters > this.#reading.limits.parameters) {
      this.#reading.exceed('parameters', '')
    }
    this.#value(value, param, depth)
  }

  #value(value: unknown, param: string, depth: number): void {
    const reading = this.#reading
    const { limits } = reading
    if (typeof value === 'string') this.#size += value.length
    if (this.#size > limits.inputSize) reading.exceed('inputSize', '')
    if (!Array.isArray(value) && !isPlain(value)) return

    if (depth >= maxNesting(limits)) reading.exceed('depth', param)
    if (++this.#containers > maxParts(limits)) reading.exceed('values', param)
    if (Array.isArray(value)) {
      this.#items += value.length
      if (this.#items > maxParts(limits)) reading.exceed('values', param)
      for (const item of value) this.#value(item, param, depth + 1)
    } else {
      for (const name of Object.keys(value)) this.#member(name, value[name], param, depth + 1)
    }
  }
}
