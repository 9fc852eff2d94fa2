// Reads the blobs that SQLite's `jsonb()` writes: https://sqlite.org/jsonb.html

const ARRAY = 11
const OBJECT = 12

const decoder = new TextDecoder('utf-8', { ignoreBOM: true })

/** Each scalar's value from its text, indexed by its type. SQLite keeps the JSON5 spelling of a scalar. */
const SCALARS: readonly ((text: string) => unknown)[] = [
  () => null,
  () => true,
  () => false,
  Number,
  (hex) => (hex.startsWith('-') ? -Number(hex.slice(1)) : Number(hex)),
  Number,
  Number,
  String,
  unescapeText,
  unescapeText,
  String,
]

/** Throws a `SyntaxError` if the bytes are not JSONB. */
export function parseJsonb(bytes: Uint8Array): unknown {
  const values = readElements(bytes)
  if (values.length !== 1) throw new SyntaxError('Expected one JSONB element.')
  return values[0]
}

function readElements(bytes: Uint8Array): unknown[] {
  const values: unknown[] = []
  for (let at = 0; at < bytes.length; ) {
    const header = bytes[at] as number
    // The high four bits are the payload's size, or say that the next 1, 2, 4 or 8 bytes are.
    const code = header >> 4
    const start = at + 1 + (code < 12 ? 0 : 2 ** (code - 12))
    const size = code < 12 ? code : bytes.subarray(at + 1, start).reduce((sum, byte) => sum * 256 + byte, 0)
    at = start + size
    if (at > bytes.length) throw new SyntaxError('The JSONB is cut short.')
    values.push(readPayload(header & 15, bytes.subarray(start, at)))
  }
  return values
}

function readPayload(type: number, payload: Uint8Array): unknown {
  if (type === ARRAY) return readElements(payload)
  if (type === OBJECT) {
    const parts = readElements(payload)
    return Object.fromEntries(parts.flatMap((key, at) => (at % 2 === 0 ? [[key, parts[at + 1]]] : [])))
  }
  const read = SCALARS[type]
  if (!read) throw new SyntaxError('Unknown JSONB type.')
  return read(decoder.decode(payload))
}

const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
}

function unescapeText(text: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|x[\da-fA-F]{2}|\r\n|.)/gs, (_, code: string) => {
    // In JSON5, a backslash before a line break continues the line.
    if (/^[\r\n\u2028\u2029]/.test(code)) return ''
    return code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (ESCAPES[code] ?? code)
  })
}
