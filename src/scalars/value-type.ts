import type { EnumMember, ScalarType, StorageOption } from '../ast/field-node.js'
import type { TimeSpan, Value } from '../ast/filter-node.js'
import type { DateFormat } from './date-format.js'

/** A scalar type: how it is read from text, and how it describes itself. */
export interface ValueType<T extends Value = Value> {
  readonly name: ScalarType
  readonly members?: readonly EnumMember[]
  /** What a column holds for each member, where that differs for any. */
  readonly labels?: readonly EnumMember[] | undefined
  readonly stored?: StorageOption
  /** The least value of a whole number. */
  readonly min?: number | bigint
  /** Gives `undefined` for text that is no such value. */
  read(text: string, context: ValueContext): T | undefined
  /** The other spellings, which are tried once `read` has failed. A search and a grid do not read them. */
  readOther?(text: string, context: ValueContext): T | undefined
  /** A month, a week or a year, which only a filter can take. That of a date is in UTC. */
  readPeriod?(text: string, context: ValueContext): TimeSpan | undefined
  /** Completes "Expected …" for text that `read` refused. */
  expected(text: string, calendar: Calendar): string
  schema(calendar: Calendar): JsonSchema
}

export interface Calendar {
  readonly timeZone: string
  readonly dateFormat: DateFormat | undefined
}

export interface ValueContext {
  readonly settings: Calendar
  readonly now: number
}

/** The part of JSON Schema that OpenAPI 3.0 and 3.1 share. */
export interface JsonSchema {
  type?: 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object'
  description?: string
  format?: string
  pattern?: string
  enum?: (string | number)[]
  default?: unknown
  minimum?: number
  maximum?: number
  maxLength?: number
  minItems?: number
  maxItems?: number
  items?: JsonSchema
  anyOf?: JsonSchema[]
  properties?: Record<string, JsonSchema>
  additionalProperties?: JsonSchema | boolean
  required?: string[]
}
