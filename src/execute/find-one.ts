import type { ColumnFieldNode, ScalarType } from '../ast/field-node.js'
import { type FilterNode, group, type Value } from '../ast/filter-node.js'
import type { ResolvedRequest } from '../ast/resolved-request.js'
import { toKeyLookup, toKeyValue } from '../cursor/key-cursor.js'
import { lowerGroupKey } from '../lower/groups.js'
import { getRootTable } from '../lower/lower.js'
import { lowerSelection } from '../lower/selection.js'
import { bigintType, MAX_UINT64 } from '../scalars/bigint.js'
import { booleanType } from '../scalars/boolean.js'
import { dateType } from '../scalars/date.js'
import { datetimeType } from '../scalars/datetime.js'
import { decimalType } from '../scalars/decimal.js'
import { enumType } from '../scalars/enum.js'
import { floatType } from '../scalars/float.js'
import { intType } from '../scalars/int.js'
import { stringType } from '../scalars/string.js'
import { timeType } from '../scalars/time.js'
import { callToJson } from '../scalars/to-json.js'
import { uuidType } from '../scalars/uuid.js'
import type { ValueType } from '../scalars/value-type.js'
import { createRowEncoder, type ListOpener } from './list.js'
import { findByKey } from './page.js'
import { type Steps, wait } from './steps.js'
import { getOwnProperty, isJsonObject } from './values/json-column.js'

/** Reads the row that has a key, as `readList` would. It is null unless the key is valid and the rules allow the row. */
export function* readOne<Row>(
  open: ListOpener<Row>,
  request: ResolvedRequest,
  key: unknown,
): Steps<object | null> {
  const { model, timeZone } = request
  if (model.key.length === 0)
    throw new TypeError('findOne needs a model with a key. Declare "id", or the option "key".')
  const selection = lowerSelection(request)
  const parts = model.key.map((name) => lowerGroupKey(getRootTable(request), name))
  const conditions: FilterNode[] = []
  for (const [index, { field, toCondition }] of parts.entries()) {
    const raw = parts.length === 1 ? key : getMember(key, model.key[index] as string)
    const value = readKey(field, raw, timeZone)
    if (value === undefined) return null
    conditions.push(toCondition(toKeyValue(value)))
  }

  const lookup = Object.assign(toKeyLookup(request, group('and', conditions)), {
    sort: [],
    rankedBy: undefined,
  })
  const store = open(lookup, selection)
  // A datetime is matched to the millisecond, so it can find several rows. It then identifies none of them.
  const limit = parts.some(({ field }) => field.type === 'datetime') ? 2 : 1
  function* find(): Steps<Row[]> {
    return (yield* wait(store.findRows({ request: lookup, order: [], offset: 0, limit }))).rows
  }
  const rows = yield* findByKey(store, lookup, find())
  if (rows.length !== 1) return null
  return (yield* wait(store.load(rows))).map(createRowEncoder(selection))[0] ?? null
}

function getMember(key: unknown, name: string): unknown {
  return isJsonObject(key) ? getOwnProperty(key, name) : undefined
}

/** A stored key can be outside the range that the model declares for filters, so the integers are as wide as can be. */
const KEY_TYPES: Record<Exclude<ScalarType, 'enum'>, ValueType> = {
  string: stringType,
  boolean: booleanType,
  int: intType({ min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER }),
  bigint: bigintType({ max: MAX_UINT64 }),
  float: floatType,
  decimal: decimalType,
  uuid: uuidType,
  date: dateType,
  time: timeType,
  datetime: datetimeType,
}

function readKey({ type, members = [] }: ColumnFieldNode, raw: unknown, timeZone: string): Value | undefined {
  const text = toText(raw)
  // A number past 2^53 has been rounded, perhaps to the key of another row.
  const isRounded = type !== 'float' && Number.isInteger(raw) && !Number.isSafeInteger(raw)
  if (!text?.trim() || isRounded) return undefined
  const context = { settings: { timeZone, dateFormat: undefined }, now: Date.now() }
  return (type === 'enum' ? enumType(members) : KEY_TYPES[type]).read(text, context)
}

function toText(raw: unknown): string | undefined {
  const value = callToJson(raw) ?? raw
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value) ? String(value) : undefined
}
