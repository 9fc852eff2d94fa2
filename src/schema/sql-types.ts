import { UNSUPPORTED, UNSUPPORTED_REASONS, type UnsupportedEntry, type ValueEntry } from './entries.js'

export type Engine = 'postgres' | 'mysql' | 'sqlite'

const INTEGER_BITS: Readonly<Record<string, number>> = {
  tinyint: 8,
  smallint: 16,
  smallserial: 16,
  int2: 16,
  mediumint: 24,
  int: 32,
  integer: 32,
  serial: 32,
  int4: 32,
  bigint: 64,
  bigserial: 64,
  int8: 64,
}

const ENTRIES_BY_TYPE_NAME: readonly (readonly [pattern: RegExp, entry: ValueEntry | UnsupportedEntry])[] = [
  [/^(?:(?:tiny|medium|long|ci)?text|varchar|character varying|string|name)$/, { type: 'string' }],
  [/^(?:char|character|bpchar)$/, { type: 'string', stored: 'padded' }],
  [/^bool(?:ean)?$/, { type: 'boolean' }],
  [/^(?:numeric|decimal)$/, { type: 'decimal' }],
  [/^(?:double(?: ?precision)?|float8)$/, { type: 'float' }],
  [/^(?:real|float4?)$/, { type: 'float', stored: 'single' }],
  [/^uuid$/, { type: 'uuid' }],
  [/^date$/, { type: 'date' }],
  [/^time(?: without time zone)?$/, { type: 'time' }],
  [/^(?:datetime|timestamp(?:tz| with(?:out)? time zone)?)$/, { type: 'datetime' }],
  // Limited to MySQL's range for YEAR, because MySQL would read 24 as 2024.
  [/^year$/, { type: 'int', min: 1901, max: 2155 }],
  [/^oid$/, { type: 'int', min: 0, max: 2 ** 32 - 1 }],
  [/^jsonb?$/, { type: 'other', reason: UNSUPPORTED_REASONS.json }],
  [
    /^(?:bytea|bytes|(?:var)?binary|(?:tiny|medium|long)?blob)$/,
    { type: 'other', reason: UNSUPPORTED_REASONS.bytes },
  ],
]

/**
 * Infers a field from a column's SQL type, as written by a database catalogue, Prisma or Drizzle. For
 * example, `smallint unsigned` gives `{ type: 'int', min: 0, max: 65535 }`.
 */
export function fromSqlType(sqlType: string, engine: Engine): ValueEntry | UnsupportedEntry {
  const text = sqlType.toLowerCase()
  const name = text.replace(/ ?\(.*\)| ?unsigned| zerofill/g, '').trim()
  if (engine === 'mysql' && /^(?:tinyint|bit)\(1\)$/.test(text)) return { type: 'boolean' }
  if (engine === 'mysql' && name === 'serial') return { type: 'bigint', unsigned: true }
  // `real` is double precision except on Postgres, and so is `float(p)` with more than 24 bits.
  if ((engine !== 'postgres' && name === 'real') || /^float\((?:2[5-9]|[3-5]\d)\)/.test(text))
    return { type: 'float' }

  const bits = Object.hasOwn(INTEGER_BITS, name) ? INTEGER_BITS[name] : undefined
  if (bits === undefined)
    return ENTRIES_BY_TYPE_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? UNSUPPORTED
  if (bits === 64) return { type: 'bigint', ...(text.includes('unsigned') && { unsigned: true }) }
  if (text.includes('unsigned')) return { type: 'int', min: 0, max: 2 ** bits - 1 }
  return bits === 32 ? { type: 'int' } : { type: 'int', min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 }
}
