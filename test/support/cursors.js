/** Writes a cursor from the manual's description of the format, and with nothing of the library's. */
export function forge(order, json) {
  const body = `1${Buffer.from(JSON.stringify(json)).toString('base64url')}`
  let hash = 0x811c9dc5n
  for (const char of `${order};${body}`)
    hash = BigInt.asUintN(32, (hash ^ BigInt(char.charCodeAt(0))) * 0x01000193n)
  return body + hash.toString(36).padStart(7, '0')
}
