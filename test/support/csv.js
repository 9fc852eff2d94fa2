import { parse } from 'csv-parse/sync'

/** Reads a stream of CSV with a real parser, which rejects a row that has too few or too many cells. */
export async function parseCsv(stream, options) {
  return parse(Buffer.from(await new Response(stream).arrayBuffer()), {
    record_delimiter: '\r\n',
    ...options,
  })
}

/** The cells that a row of `list` should have. A shape is as in naive-list.js. */
export function toNaiveCells(row, paths, shape) {
  return paths.map((path) => {
    let values = [row]
    let type = shape
    for (const key of path.split('.')) {
      values = values.flatMap((value) => (value === null ? null : value[key]))
      type = type.fields[key] ?? type.relations[key]?.[1]
    }
    const holdsNumberText = ['decimal', 'bigint'].includes([type].flat()[0])
    const isNumber = (value) =>
      typeof value === 'number' || (holdsNumberText && Number.isFinite(Number(value)))
    const text = values
      .map((value) => (value && typeof value === 'object' ? JSON.stringify(value) : (value ?? '')))
      .join('; ')
    const mayRun = [...'\t\r\n'].includes(text[0]) || [...'=+-@＝＋－＠'].includes(text.trimStart()[0])
    return mayRun && !values.every((value) => value === null || isNumber(value)) ? `'${text}` : text
  })
}
