export type Row = Readonly<Record<string, unknown>>

export type Test = (row: Row) => boolean

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined
}
