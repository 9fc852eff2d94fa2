import type { FieldsOf, ModelType, UrlName } from '../ast/model-type.js'
import { type RequestSource, resolveRequest } from '../ast/request-source.js'
import type { CheckSelect, ListRow, SelectOf } from '../ast/selection.js'
import { assertOptionNames } from '../execute/options.js'
import { createCellWriter, toLine } from './cells.js'
import { listColumns } from './columns.js'

interface CsvOptions<Name extends string> {
  /** One character. The default is `,`. */
  readonly delimiter?: string | undefined
  readonly decimalSeparator?: '.' | ',' | undefined
  /** Whether to start with a byte order mark, which Excel needs to read UTF-8. */
  readonly bom?: boolean | undefined
  /** A title for each URL name. The default title is the name itself. */
  readonly headers?: { readonly [K in Name]?: string } | undefined
}

type ColumnName<Model extends ModelType> = string extends keyof FieldsOf<Model>
  ? string
  : { [Key in SelectOf<Model>]: UrlName<FieldsOf<Model>, Key> & string }[SelectOf<Model>]

const ROWS_IN_CHUNK = 100

/**
 * Returns rows of `listAll` or `list` as CSV, in a stream of UTF-8 bytes. There is one column for each field that
 * the request selects. An error from `rows` fails the stream.
 *
 * @example
 * const model = defineFilter({ fields: { id: f.int(), title: f.string() }, select: { fields: ['id', 'title'] } })
 * const filter = model.parse('fields=title,id')
 * const rows = await listAll(db.selectFrom('books'), filter, { max: 100_000 })
 * const response = new Response(toCsv(filter, rows), { headers: { 'content-type': 'text/csv' } })
 */
export function toCsv<Model extends ModelType>(
  this: NoInfer<CheckSelect<Model>>,
  request: RequestSource<Model>,
  rows: NoInfer<AsyncIterable<ListRow<Model>> | Iterable<ListRow<Model>>>,
  options: NoInfer<CsvOptions<ColumnName<Model>>> = {},
): ReadableStream<Uint8Array> {
  assertOptionNames(options, ['delimiter', 'decimalSeparator', 'bom', 'headers'])
  const { delimiter = ',', decimalSeparator = '.', bom = false, headers = {} } = options
  if (!/^[^"\r\n]$/.test(delimiter))
    throw new TypeError('The option "delimiter" must be one character, and not a quote or a line break.')
  if (decimalSeparator !== '.' && decimalSeparator !== ',')
    throw new TypeError('The option "decimalSeparator" must be "." or ",".')
  const format = { delimiter, decimalSeparator }
  const columns = listColumns(resolveRequest(request))
  const titles = new Map(Object.entries<string | undefined>(headers))
  const header = columns.map(({ name }) => titles.get(name) ?? name).map(createCellWriter('string', format))
  const writers = columns.map(({ type, read }) => {
    const write = createCellWriter(type, format)
    return (row: object) => write(read(row))
  })
  const toRowLine = (row: object) =>
    toLine(
      writers.map((write) => write(row)),
      format,
    )
  return streamLines((bom ? '\uFEFF' : '') + toLine(header, format), rows, toRowLine)
}

function streamLines<Row>(
  header: string,
  rows: AsyncIterable<Row> | Iterable<Row>,
  toRowLine: (row: Row) => string,
): ReadableStream<Uint8Array> {
  if (!(Symbol.asyncIterator in Object(rows) || Symbol.iterator in Object(rows)))
    throw new TypeError('toCsv needs rows, such as the result of `await listAll(…)`.')
  let isCancelled = false
  async function* toChunks(): AsyncGenerator<string, undefined> {
    let chunk = header
    let count = 0
    for await (const row of rows) {
      if (isCancelled) return
      chunk += toRowLine(row)
      if (++count % ROWS_IN_CHUNK > 0) continue
      yield chunk
      chunk = ''
    }
    if (chunk) yield chunk
  }
  const chunks = toChunks()
  const encoder = new TextEncoder()
  return new ReadableStream(
    {
      async pull(controller) {
        const { value } = await chunks.next()
        if (isCancelled) return
        if (value === undefined) controller.close()
        else controller.enqueue(encoder.encode(value))
      },
      async cancel() {
        isCancelled = true
        await chunks.return(undefined)
      },
    },
    { highWaterMark: 0 },
  )
}
