import type { FilterRequest } from '../../ast/filter-request.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isPlainObject } from '../../model/plain-object.js'
import { toChildKey } from '../../model/url-key.js'
import { bindParams } from '../bind/bind.js'
import { type PairSink, readPairs } from '../input/pairs.js'
import { ParseContext } from '../input/parse-context.js'
import { percentDecode } from '../input/percent-decode.js'
import { type Input, normalizeInput, type ParamEntry } from '../input/source.js'
import { addCondition } from './add-condition.js'
import { assertRequestOptions } from './check-request.js'
import { Controls } from './controls.js'
import { attachCursor } from './cursor.js'
import type { KeyTable } from './key-table.js'
import { toRowWindow } from './paging.js'
import { resolveKey } from './resolve-key.js'
import type { ResolvedKey } from './resolved-key.js'
import { toRequest } from './to-request.js'
import { TreeBuilder } from './tree-builder.js'

export function parseFilter(plan: FilterPlan, keys: KeyTable, input: Input): FilterRequest {
  assertRequestOptions(plan)
  return new FilterParser(plan, keys).parse(normalizeInput(input))
}

/** Reads one request, in one pass over its pairs. */
class FilterParser implements PairSink {
  readonly #plan: FilterPlan
  readonly #keys: KeyTable
  readonly #context: ParseContext
  readonly #tree: TreeBuilder
  readonly #controls: Controls
  readonly #params: ParamEntry[] = []

  constructor(plan: FilterPlan, keys: KeyTable) {
    this.#plan = plan
    this.#keys = keys
    this.#context = new ParseContext(plan.settings)
    this.#tree = new TreeBuilder(this.#context)
    this.#controls = new Controls(plan, this.#context)
  }

  parse(source: string | Iterable<ParamEntry>): FilterRequest {
    const plan = this.#plan
    const context = this.#context
    readPairs(source, context, this)
    const { words, paging, cursor, facets } = this.#controls
    const sort = this.#controls.finishSort()
    const nodes = this.#tree.build()
    nodes.push(...words)
    const window = toRowWindow(plan, paging, context)
    const params = bindParams(plan.params, this.#params, context)
    context.throwIssues()
    const request = toRequest(plan, { nodes, words, sort, window, params, facets }, context)
    return cursor ? attachCursor(request, cursor, context.limits) : request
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
    if (route.kind === 'param' || !(Array.isArray(value) || isPlainObject(value))) {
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
      this.add(
        isRepeat && (inner === '' || isPlainObject(inner)) ? key : toChildKey(key, isLone ? '' : name),
        inner,
      )
  }

  #resolve(key: string): ResolvedKey {
    if (key.length > this.#context.limits.valueLength) this.#context.throwLimitExceeded('valueLength', key)
    return resolveKey(this.#plan, key)
  }

  #follow(route: ResolvedKey, key: string, value: unknown): void {
    const context = this.#context
    switch (route.kind) {
      case 'condition':
        addCondition(this.#tree, route, value, key, context)
        break
      case 'control':
        if (value === '' || value === null) break
        if (route.wellFormed) this.#controls.add(route, value, key)
        else
          context.report('malformed', key, `Expected "${this.#plan.names[route.control]}" with no brackets.`)
        break
      case 'param':
        this.#params.push([key, value])
        break
      case 'refused':
        if (route.onlyWith?.(String(value)) === false) break
        if (route.unlessBlank && (value === '' || value === null)) break
        context.report(
          route.code,
          key,
          route.message + (route.misspelt ? context.suggestName(...route.misspelt) : ''),
        )
        break
      case 'tooDeep':
        context.throwLimitExceeded('depth', key)
        break
      case 'foreign':
        break
    }
  }
}
