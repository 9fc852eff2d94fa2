import type { Control } from '../../model/filter-options.js'
import type { FilterPlan } from '../../model/filter-plan.js'
import { ControlReader } from '../../parse/filter/controls.js'
import { type RowWindow, toRowWindow } from '../../parse/filter/paging.js'
import { resolveKey } from '../../parse/filter/resolve-key.js'
import { ParseContext } from '../../parse/input/parse-context.js'
import { percentDecode } from '../../parse/input/percent-decode.js'
import type { Input } from '../../parse/input/source.js'
import { encode, type QueryPair, toQueryPairs } from './query-pairs.js'

/** The parameters that say where a page starts. A link replaces all of them with at most one. */
const POSITION_CONTROLS: readonly Control[] = ['page', 'offset', 'cursor', 'after', 'before']
const SIZE_CONTROLS: readonly Control[] = ['pageSize', 'limit']

/** Reads the paging of a request, and builds links that differ from it only in where the page starts. */
export class LinkBuilder {
  readonly self: string
  readonly window: RowWindow
  readonly #plan: FilterPlan
  /** Every parameter but the position. */
  readonly #kept: QueryPair[] = []
  /** Where the client put the position, as an index into `#kept`. */
  #positionIndex: number | undefined
  /** The client's encoded spelling of each paging parameter that it gave a value. */
  readonly #clientKeys = new Map<Control, string>()

  /** It runs none of the model's rules, so it needs no context. */
  constructor(plan: FilterPlan, input: Input) {
    this.#plan = plan
    const context = new ParseContext(plan.settings)
    const controls = new ControlReader(plan, context)
    const pairs = toQueryPairs(plan, input, context)
    for (const pair of pairs) {
      const key = percentDecode(pair[0])
      const resolved = resolveKey(plan, key)
      const isPosition = resolved.kind === 'control' && POSITION_CONTROLS.includes(resolved.control)
      if (isPosition) this.#positionIndex ??= this.#kept.length
      else this.#kept.push(pair)

      if (resolved.kind !== 'control' || !(isPosition || SIZE_CONTROLS.includes(resolved.control))) continue
      const value = percentDecode(pair[1])
      if (value.trim() === '') continue
      controls.add(resolved, value, key)
      this.#clientKeys.set(resolved.control, pair[0])
    }
    this.window = toRowWindow(plan, controls.paging, context)
    context.throwIssues()
    this.self = toLink(pairs)
  }

  /** Whether the client gave this paging parameter a value. */
  has(control: Control): boolean {
    return this.#clientKeys.has(control)
  }

  withoutPosition(): string {
    return toLink(this.#kept)
  }

  withPosition(control: Control, value: string | number): string {
    const key = this.#clientKeys.get(control) ?? encode(this.#plan.names[control])
    const index = this.#positionIndex ?? this.#kept.length
    return toLink(this.#kept.toSpliced(index, 0, [key, encode(String(value))]))
  }
}

function toLink(pairs: readonly QueryPair[]): string {
  return `?${pairs.map((pair) => pair.join('=')).join('&')}`
}
