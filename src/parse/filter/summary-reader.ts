import type { SortDirection } from '../../ast/compiled-model.js'
import { listNames, quoteExcerpt } from '../../ast/filter-error.js'
import type { FilterNode } from '../../ast/filter-node.js'
import { type RequestedKey, ROW_COUNT, type SummaryRequest } from '../../ast/summary.js'
import { describeLimit } from '../../model/limits.js'
import type { Settings } from '../../model/settings.js'
import { splitSortTerm } from '../../model/sort-term.js'
import { MAX_GROUP_KEYS, type SummaryPlan } from '../../model/summary.js'
import { intType } from '../../scalars/int.js'
import type { ParseContext } from '../input/parse-context.js'
import { isBlank, readValue } from '../input/read-value.js'
import { findChoice, readChoices, readNames } from './choices.js'
import { type GroupCondition, readInGroup, toGroupNodes } from './in-group.js'
import type { ControlKey } from './resolved-key.js'

/** What the client asked of a summary. A measure is known only by its name until the rules are applied. */
export interface SummaryParams {
  readonly groupBy: readonly RequestedKey[]
  readonly measures: readonly string[] | undefined
  readonly sort: readonly { readonly by: RequestedKey | string; readonly direction: SortDirection }[]
  readonly limit: number | undefined
  /** The conditions of `inGroup`. */
  readonly nodes: readonly FilterNode[]
}

/** Collects the parameters of a model with `.summary()`. */
export class SummaryReader {
  readonly #summary: SummaryPlan
  readonly #context: ParseContext
  readonly #groupBy: RequestedKey[] = []
  readonly #sortTerms: { text: string; param: string }[] = []
  readonly #inGroup: GroupCondition[] = []
  #measures: string[] | undefined
  #limit: number | undefined

  constructor(summary: SummaryPlan, context: ParseContext) {
    this.#summary = summary
    this.#context = context
  }

  add({ control, member }: ControlKey, raw: unknown, param: string): void {
    const context = this.#context
    if (control === 'inGroup') this.#inGroup.push(...readInGroup(this.#summary, member, raw, param, context))
    else if (control === 'groupLimit') this.#addLimit(raw, param)
    else if (control === 'measures') this.#addMeasures(raw, param)
    else
      for (const text of readNames(raw, param, context))
        if (control === 'groupBy') this.#addKey(text, param)
        else this.#sortTerms.push({ text, param })
  }

  finish(): SummaryParams {
    const groupBy = this.#groupBy
    const choices = [...groupBy, ROW_COUNT, ...this.#summary.measures]
    const sort = this.#sortTerms.flatMap(({ text, param }) => {
      const { name, direction = 'asc' } = splitSortTerm(text)
      const found = findChoice(choices, 'a grouped field or a measure', name, param, this.#context)
      return found ? { by: 'unit' in found ? found : found.name, direction } : []
    })
    return { groupBy, measures: this.#measures, sort, limit: this.#limit, nodes: toGroupNodes(this.#inGroup) }
  }

  /** Reads `status` or `createdAt:month`. */
  #addKey(text: string, param: string): void {
    const context = this.#context
    const { groupBy } = this.#summary
    const colon = groupBy.some(({ name }) => name === text) ? -1 : text.lastIndexOf(':')
    const found = findChoice(
      groupBy,
      'a field to group by',
      colon < 0 ? text : text.slice(0, colon).trim(),
      param,
      context,
    )
    if (!found) return
    const { key, name } = found
    const units = found.units.length > 0 ? [...found.units, 'auto' as const] : []
    const wanted =
      colon < 0
        ? 'auto'
        : text
            .slice(colon + 1)
            .trim()
            .toLowerCase()
    const unit = units.find((known) => known === wanted)
    const earlier = this.#groupBy.find((other) => other.key === key)
    if (colon >= 0 && !unit) {
      const expected = units.length > 0 ? `a unit (${listNames(units)})` : 'no unit'
      const reason = units.length > 0 ? '' : ' Only a date takes one.'
      context.report(
        'invalid_value',
        param,
        `Expected ${expected} after "${name}", but got ${quoteExcerpt(wanted)}.${reason}`,
      )
    } else if (earlier) {
      if (earlier.unit !== unit) context.report('malformed', param, `Expected one unit for "${name}".`)
    } else if (this.#groupBy.push({ key, name, unit }) === MAX_GROUP_KEYS + 1) {
      context.report('limit_exceeded', param, `Expected at most ${MAX_GROUP_KEYS} fields to group by.`)
    }
  }

  #addMeasures(raw: unknown, param: string): void {
    const found = readChoices([ROW_COUNT, ...this.#summary.measures], 'a measure', raw, param, this.#context)
    if (found.length > 0) this.#measures = [...(this.#measures ?? []), ...found.map(({ name }) => name)]
  }

  #addLimit(raw: unknown, param: string): void {
    const context = this.#context
    const limit = isBlank(raw, LIMIT_TYPE) ? undefined : readValue(LIMIT_TYPE, raw, param, context)
    if (limit === undefined) return
    if (limit > context.limits.summaryGroups)
      context.report('limit_exceeded', param, describeLimit(context.limits, 'summaryGroups'))
    else if (limit !== (this.#limit ?? limit)) context.report('malformed', param, 'Expected one value.')
    this.#limit = limit
  }
}

/** A number above the model's limit gets an error of its own. */
const LIMIT_TYPE = {
  ...intType({ min: 1, max: Number.MAX_SAFE_INTEGER }),
  expected: () => 'a whole number of at least 1',
}

/** Fills in the defaults. Only the measures that are needed have their rules called. */
export function toSummaryRequest(
  { measures: declared }: SummaryPlan,
  params: SummaryParams | undefined,
  { limits }: Settings,
  getWhere: ((name: string) => FilterNode | undefined) | undefined,
): SummaryRequest {
  const isReturned = ({ name }: { name: string }) => params?.measures?.includes(name) ?? true
  const needed = declared
    .filter((measure) => isReturned(measure) || params?.sort.some(({ by }) => by === measure.name))
    .map(({ name, func, key }) => ({ name, func, key, where: getWhere?.(name) }))
  const toMeasure = (wanted: string) => needed.find(({ name }) => name === wanted) ?? ROW_COUNT
  return {
    groupBy: params?.groupBy ?? [],
    measures: needed.filter(isReturned),
    sort:
      params?.sort.map(({ by, direction }) => ({
        by: typeof by === 'string' ? toMeasure(by) : by,
        direction,
      })) ?? [],
    limit: params?.limit ?? limits.summaryGroups,
    maxBuckets: limits.summaryGroups,
  }
}
