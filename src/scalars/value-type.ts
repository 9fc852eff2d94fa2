import type { EnumMember, ScalarType, StorageOption } from '../ast/field-node.js'
import type { TimeSpan, Value } from '../ast/filter-node.js'
import type { DateFormat } from './date-format.js'

/** A scalar type: how it is read from text, and how it describes itself. */
export interface ValueType<T extends Value = Value> {
  readonly name: ScalarType
  readonly members?: readonly EnumMember[]
  /** The value that the column stores for each enum member. Set only if the enum has a `stored` option. */
  readonly labels?: readonly EnumMember[] | undefined
  readonly stored?: StorageOption
  /** The minimum of an integer type. */
  readonly min?: number | bigint
  /** The maximum of an `int`. */
  readonly max?: number
  /** Parses the type's usual formats. Returns `undefined` for invalid text. */
  read(text: string, context: ValueContext): T | undefined
  /** Parses less common formats after `read` has failed. Searches and grids do not use it. */
  readAlternative?(text: string, context: ValueContext): T | undefined
  /** Parses a year, a month or a week, which only filters accept. For a date, the span is in UTC. */
  readPeriod?(text: string, context: ValueContext): TimeSpan | undefined
  /** Completes the message "Expected …" for text that `read` did not accept. */
  expected(text: string, calendar: Calendar): string
  schema(calendar: Calendar): JsonSchema
}

/** The model settings that affect how dates are read. */
export interface Calendar {
  readonly timeZone: string
  readonly dateFormat: DateFormat | undefined
}

/** What reading a value needs from the current request. */
export interface ValueContext {
  readonly settings: Calendar
  /** The request's current time, in milliseconds since the epoch. */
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
