// Reads the blobs that SQLite's `jsonb()` writes: https://sqlite.org/jsonb.html

const ARRAY_TYPE = 11
const OBJECT_TYPE = 12

const decoder = new TextDecoder('utf-8', { ignoreBOM: true })

/** The parser for each scalar's text, indexed by its JSONB type code. SQLite preserves JSON5 notation. */
const SCALAR_PARSERS: readonly ((text: string) => unknown)[] = [
  () => null, // NULL
  () => true, // TRUE
  () => false, // FALSE
  Number, // INT
  (hex) => (hex.startsWith('-') ? -Number(hex.slice(1)) : Number(hex)), // INT5
  Number, // FLOAT
  Number, // FLOAT5
  String, // TEXT
  unescapeText, // TEXTJ
  unescapeText, // TEXT5
  String, // TEXTRAW
]

/** Throws a `SyntaxError` if the bytes are not JSONB. */
export function parseJsonb(bytes: Uint8Array): unknown {
  const values = readElements(bytes)
  if (values.length !== 1) throw new SyntaxError('Expected one JSONB element.')
  return values[0]
}

function readElements(bytes: Uint8Array): unknown[] {
  const values: unknown[] = []
  for (let offset = 0; offset < bytes.length; ) {
    const header = bytes[offset] as number
    // The high four bits are the payload's size, up to 11. The codes 12 to 15 mean that the size is in the
    // next 1, 2, 4 or 8 bytes. The low four bits are the type.
    const code = header >> 4
    const start = offset + 1 + (code < 12 ? 0 : 2 ** (code - 12))
    const size =
      code < 12 ? code : bytes.subarray(offset + 1, start).reduce((sum, byte) => sum * 256 + byte, 0)
    offset = start + size
    if (offset > bytes.length) throw new SyntaxError('The JSONB is truncated.')
    values.push(readPayload(header & 15, bytes.subarray(start, offset)))
  }
  return values
}

function readPayload(type: number, payload: Uint8Array): unknown {
  if (type === ARRAY_TYPE) return readElements(payload)
  if (type === OBJECT_TYPE) {
    const keysAndValues = readElements(payload)
    return Object.fromEntries(
      keysAndValues.flatMap((key, index) => (index % 2 === 0 ? [[key, keysAndValues[index + 1]]] : [])),
    )
  }
  const read = SCALAR_PARSERS[type]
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
