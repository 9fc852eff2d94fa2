/** Dates and decimal classes have a `toJSON` method that returns their text. Any other value gives `undefined`. */
export function callToJson(value: unknown): unknown {
  const toJson = (value as { toJSON?: unknown } | null | undefined)?.toJSON
  return typeof toJson === 'function' ? toJson.call(value) : undefined
}
