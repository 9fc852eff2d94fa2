import type { FilterRequest } from '../../ast/filter-request.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { isPlainObject } from '../../model/plain-object.js'
import { bindParams } from '../bind/bind.js'
import { type PairSink, readPairs } from '../input/pairs.js'
import { ParseContext } from '../input/parse-context.js'
import { chooseDecoder, percentDecode } from '../input/percent-decode.js'
import { type Input, normalizeInput, type ParamEntry, type ParamSource } from '../input/source.js'
import { addCondition } from './add-condition.js'
import { ControlReader } from './controls.js'
import { flattenMembers, isSkipped } from './flatten.js'
import type { KeyTable } from './key-table.js'
import { toRowWindow } from './paging.js'
import { assertRequestOptions } from './request-options.js'
import { resolveKey } from './resolve-key.js'
import type { ResolvedKey } from './resolved-key.js'
import { toRequest } from './to-request.js'
import { TreeBuilder } from './tree-builder.js'

/** What a request without control parameters asks for. */
const NO_CONTROLS = {
  searchNodes: [],
  sort: [],
  paging: {},
  cursor: undefined,
  keyCursor: undefined,
  facets: undefined,
  select: undefined,
} as const

/** Parses the input of a filter model. Throws a `FilterError` with every issue found. */
export function parseFilter(plan: FilterPlan, keys: KeyTable, input: Input): FilterRequest {
  assertRequestOptions(plan)
  return new FilterParser(plan, keys).parse(normalizeInput(input))
}

/** Parses one request, in a single pass over its key-value pairs. */
class FilterParser implements PairSink {
  readonly #plan: FilterPlan
  readonly #keys: KeyTable
  readonly #context: ParseContext
  readonly #tree: TreeBuilder
  readonly #params: ParamEntry[] = []
  /** Created by the first control parameter. */
  #controls: ControlReader | undefined
  #decode = percentDecode

  constructor(plan: FilterPlan, keys: KeyTable) {
    this.#plan = plan
    this.#keys = keys
    this.#context = new ParseContext(plan.settings)
    this.#tree = new TreeBuilder(this.#context)
  }

  parse(source: ParamSource): FilterRequest {
    const plan = this.#plan
    const context = this.#context
    if (typeof source === 'string') this.#decode = chooseDecoder(source)
    readPairs(source, context, this)
    const { searchNodes, paging, cursor, keyCursor, facets, select } = this.#controls ?? NO_CONTROLS
    const sort = this.#controls?.finishSort() ?? NO_CONTROLS.sort
    const summary = this.#controls?.finishSummary()
    const nodes = this.#tree.build()
    for (const node of searchNodes) nodes.push(node)
    const window = toRowWindow(plan, paging, context)
    const params = bindParams(plan.params, this.#params, context)
    context.throwIssues()
    return toRequest(
      plan,
      { nodes, searchNodes, sort, window, params, facets, select, cursor, keyCursor, summary },
      context,
    )
  }

  addEncoded(encodedKey: string, encodedValue: string): void {
    const known = this.#keys.get(encodedKey)
    const key = known?.key ?? this.#decode(encodedKey)
    const resolved = known?.resolved ?? this.#resolve(key)
    if (resolved.kind !== 'foreign') this.#dispatch(resolved, key, this.#decode(encodedValue))
  }

  /** Flattens objects and arrays into bracketed keys, so `{ price: { lt: 5 } }` is read as `price[lt]=5`. */
  add(key: string, value: unknown): void {
    const known = this.#keys.get(key)
    const resolved = known?.key === key ? known.resolved : this.#resolve(key)
    if (resolved.kind === 'param' || !(Array.isArray(value) || isPlainObject(value))) {
      if (!isSkipped(resolved, value)) this.#dispatch(resolved, key, value)
      return
    }
    for (const [memberKey, member] of flattenMembers(resolved, key, value)) this.add(memberKey, member)
  }

  #resolve(key: string): ResolvedKey {
    if (key.length > this.#context.limits.valueLength) this.#context.throwLimitExceeded('valueLength', key)
    return resolveKey(this.#plan, key)
  }

  #dispatch(resolved: ResolvedKey, key: string, value: unknown): void {
    const context = this.#context
    switch (resolved.kind) {
      case 'condition':
        addCondition(this.#tree, resolved, value, key, context)
        break
      case 'control':
        // The key of a group can be null or empty.
        if ((value === '' || value === null) && resolved.control !== 'inGroup') break
        this.#controls ??= new ControlReader(this.#plan, context)
        if (resolved.wellFormed) this.#controls.add(resolved, value, key)
        else
          context.report(
            'malformed',
            key,
            `Expected "${this.#plan.names[resolved.control]}" with no brackets.`,
          )
        break
      case 'param':
        this.#params.push([key, value])
        break
      case 'rejected':
        if (resolved.appliesTo?.(String(value)) === false) break
        if (resolved.allowsBlank && (value === '' || value === null)) break
        context.report(
          resolved.code,
          key,
          resolved.message + (resolved.misspelled ? context.suggestName(...resolved.misspelled) : ''),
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
