import type { FilterRequest } from '../../ast/filter-request.js'
import { bindParams } from '../bind/bind.js'
import { childKey } from '../input/key.js'
import { type PairSink, readPairs } from '../input/pairs.js'
import { percentDecode } from '../input/percent-decode.js'
import { type Entry, type Input, isPlain, toSource } from '../input/source.js'
import { Reading } from '../reading.js'
import { addCondition } from './add-condition.js'
import { checkRequestOptions } from './check-request.js'
import { Controls } from './controls.js'
import { withCursor } from './cursor.js'
import type { FilterPlan } from './filter-plan.js'
import type { KeyTable } from './key-table.js'
import { toWindow } from './paging.js'
import { resolveKey } from './resolve-key.js'
import type { Route } from './route.js'
import { toRequest } from './to-request.js'
import { TreeBuilder } from './tree-builder.js'

export function parseFilter(plan: FilterPlan, keys: KeyTable, input: Input): FilterRequest {
  checkRequestOptions(plan)
  return new FilterParser(plan, keys).parse(toSource(input))
}

/** Reads one request, in one pass over its pairs. */
class FilterParser implements PairSink {
  readonly #plan: FilterPlan
  readonly #keys: KeyTable
  readonly #reading: Reading
  readonly #tree: TreeBuilder
  readonly #controls: Controls
  readonly #params: Entry[] = []

  constructor(plan: FilterPlan, keys: KeyTable) {
    this.#plan = plan
    this.#keys = keys
    this.#reading = new Reading(plan.settings)
    this.#tree = new TreeBuilder(this.#reading)
    this.#controls = new Controls(plan, this.#reading)
  }

  parse(source: string | Iterable<Entry>): FilterRequest {
    const plan = this.#plan
    const reading = this.#reading
    readPairs(source, reading, this)
    const { words, paging, cursor, facets } = this.#controls
    const sort = this.#controls.finishSort()
    const nodes = this.#tree.build()
    nodes.push(...words)
    const window = toWindow(plan, paging, reading)
    const params = bindParams(plan.params, this.#params, reading)
    reading.throwIssues()
    const request = toRequest(plan, { nodes, words, sort, window, params, facets }, reading)
    return cursor ? withCursor(request, cursor, reading.limits) : request
  }

  addEncoded(encodedKey: string, encodedValue: string): void {
    const known = this.#keys.get(encodedKey)
    const key = known?.key ?? percentDecode(encodedKey)
    const route = known?.route ?? this.#resolve(key)
    if (route.kind !== 'foreign') this.#follow(route, key, percentDecode(encodedValue))
  }

  /** An object is read as the bracketed keys that would spell it. */
  add(key: string, value: unknown): void {
    const known = this.#keys.get(key)
    const route = known?.key === key ? known.route : this.#resolve(key)
    if (route.kind === 'param' || !(Array.isArray(value) || isPlain(value))) {
      if (value !== undefined || (route.kind === 'condition' && route.operand === 'pair' && route.index))
        this.#follow(route, key, value)
      return
    }

    const members = Object.entries(value)
    if (members.length === 0) this.#follow(route, key, '')
    // A query parser makes one array of `id=1&id=&id[gt]=0`, whose items are repeats and not a list.
    const isRepeat =
      route.kind === 'condition' && route.operand === 'value' && Array.isArray(value) && value.length > 1
    // It also closes the gap before `price[between][1]`, so a lone item may have been either end.
    const isLone =
      route.kind === 'condition' && route.operand === 'pair' && Array.isArray(value) && value.length === 1
    for (const [name, inner] of members)
      this.add(isRepeat && (inner === '' || isPlain(inner)) ? key : childKey(key, isLone ? '' : name), inner)
  }

  #resolve(key: string): Route {
    if (key.length > this.#reading.limits.valueLength) this.#reading.exceed('valueLength', key)
    return resolveKey(this.#plan, key)
  }

  #follow(route: Route, key: string, value: unknown): void {
    const reading = this.#reading
    switch (route.kind) {
      case 'condition':
        addCondition(this.#tree, route, value, key, reading)
        break
      case 'control':
        if (value === '' || value === null) break
        if (route.wellFormed) this.#controls.add(route, value, key)
        else
          reading.report('malformed', key, `Expected "${this.#plan.names[route.control]}" with no brackets.`)
        break
      case 'param':
        this.#params.push([key, value])
        break
      case 'refused':
        if (route.onlyWith?.(String(value)) === false) break
        if (route.unlessBlank && (value === '' || value === null)) break
        reading.report(
          route.code,
          key,
          route.message + (route.misspelt ? reading.hint(...route.misspelt) : ''),
        )
        break
      case 'tooDeep':
        reading.exceed('depth', key)
        break
      case 'foreign':
        break
    }
  }
}
