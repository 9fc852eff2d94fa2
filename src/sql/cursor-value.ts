import type { CursorValue } from '../ast/resolved-request.js'

/** Parses a column that `CursorDialect.selectValue` selected: `'n42'` gives `42`, and `'vabc'` gives `'abc'`. */
export function parseCursorValue(selected: unknown): CursorValue {
  if (selected === null) return null
  if (typeof selected === 'number') return Number.isFinite(selected) ? selected : String(selected)
  if (typeof selected !== 'string')
    throw new TypeError("A cursor needs the query's plugins to leave its extra columns alone.")
  const text = selected.slice(1)
  if (selected[0] === 'x') return String(decodeFloat(text))
  // Postgres writes a million as 1e+06 if the column is a `real`.
  if (selected[0] === 'i') return text.includes('e+') ? String(Number(text)) : text
  return selected[0] === 'n' && Number.isSafeInteger(Number(text)) ? Number(text) : text
}

const FLOAT_BYTES = new DataView(new ArrayBuffer(8))

/**
 * Decodes the four or eight bytes of a float from hexadecimal. For four bytes it returns the shortest number
 * that rounds to them, such as 9.8 instead of 9.800000190734863.
 */
function decodeFloat(hex: string): number {
  FLOAT_BYTES.setUint32(0, Number.parseInt(hex.slice(0, 8), 16))
  if (hex.length > 8) {
    FLOAT_BYTES.setUint32(4, Number.parseInt(hex.slice(8), 16))
    return FLOAT_BYTES.getFloat64(0)
  }
  const single = FLOAT_BYTES.getFloat32(0)
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(single.toPrecision(digits))
    if (Math.fround(candidate) === single) return candidate
  }
  return single
}
