import type { Cursor, ResolvedRequest } from '../ast/resolved-request.js'
import { lowerCursorSort } from '../cursor/keyset.js'
import { getNextCursor } from '../cursor/page.js'
import { lowerSelection } from '../lower/selection.js'
import { mapDriverErrors } from './driver-errors.js'
import { throwFilterError } from './errors.js'
import { createRowEncoder, type ListOpener } from './list.js'
import { runAsync, runSync, type Signal, type Steps, wait } from './steps.js'
import type { ListStore } from './store.js'
import { readAfterCursor } from './verify-cursor.js'

export interface ListAllOptions {
  /** The most rows to return, or `Infinity`. If more match, the result is a `limit_exceeded` error. */
  readonly max: number
  /** The number of rows to read at a time. The default is 1,000. */
  readonly batchSize?: number | undefined
  /** An `AbortSignal` that stops the reading. */
  readonly signal?: Signal | undefined
}

/** Opens a store with the options that are the adapter's own. */
type OpenWith<Options, Row> = (options: Omit<Options, keyof ListAllOptions>) => ListOpener<Row>

interface Batch {
  readonly rows: object[]
  /** Where the next batch starts, if more rows follow. */
  readonly next: Cursor | undefined
}

/** Reads the first batch, so that most errors reject the promise. The others are read as the rows are used. */
export async function streamAll<Options extends ListAllOptions, Row>(
  request: ResolvedRequest,
  options: Options,
  openWith: OpenWith<Options, Row>,
): Promise<AsyncIterable<object>> {
  const { max, batchSize = 1000, signal, ...others } = assertOptions(request, options)
  const readBatch = createBatchReader(openWith(others), request, batchSize, max)
  let batch = await runAsync(readBatch(undefined), signal)

  async function* iterate(): AsyncGenerator<object> {
    while (true) {
      for (const row of batch.rows) {
        signal?.throwIfAborted()
        yield row
      }
      if (!batch.next) return
      batch = await runAsync(readBatch(batch.next), signal)
    }
  }
  let isUsed = false
  return {
    [Symbol.asyncIterator]() {
      if (isUsed) throw new TypeError('The rows of listAll can be read only once. Call it again.')
      isUsed = true
      return iterate()
    },
  }
}

/** Reads all the rows as one batch, from a store that returns no promises. */
export function collectAll<Options extends ListAllOptions, Row>(
  request: ResolvedRequest,
  options: Options,
  openWith: OpenWith<Options, Row>,
): object[] {
  const { max, batchSize: _, signal, ...others } = assertOptions(request, options)
  signal?.throwIfAborted()
  return runSync(createBatchReader(openWith(others), request, Infinity, max)(undefined)).rows
}

function assertOptions<Options extends ListAllOptions>(
  { model }: ResolvedRequest,
  options: Options,
): Options {
  const { max, batchSize = 1 } = { ...options }
  if (model.key.length === 0)
    throw new TypeError('listAll needs a model with a key. Declare "id", or the option "key".')
  if (!(Number.isSafeInteger(max) || max === Infinity) || max < 0)
    throw new TypeError('listAll needs the option "max": a whole number, or Infinity.')
  if (!Number.isSafeInteger(batchSize) || batchSize < 1)
    throw new TypeError('The option "batchSize" must be a whole number of at least 1.')
  return options
}

function createBatchReader<Row>(
  open: ListOpener<Row>,
  whole: ResolvedRequest,
  batchSize: number,
  max: number,
): (cursor: Cursor | undefined) => Steps<Batch> {
  const selection = lowerSelection(whole)
  const encodeRow = createRowEncoder(selection)
  const orderings = lowerCursorSort(whole)
  let remaining = max

  function* read(store: ListStore<Row>, request: ResolvedRequest): Steps<Batch> {
    const fetched = yield* readAfterCursor(store, request)
    if (fetched.length > remaining) throwTooManyRows(max)
    const next = getNextCursor(request, fetched, orderings)
    // Counting first lets a route answer 400. Rows that are inserted later are caught by the test above.
    const needsCount = next && !request.cursor && max < Infinity
    if (needsCount && (yield* wait(store.count(request, max + 1))) > max) throwTooManyRows(max)
    const loaded = yield* wait(store.load(fetched.slice(0, request.limit).map(({ row }) => row)))
    remaining -= loaded.length
    return { rows: loaded.map(encodeRow), next }
  }

  return (cursor) => {
    const limit = Math.min(batchSize, remaining + 1)
    const request = { ...whole, offset: 0, limit, cursor, keyCursor: undefined }
    const store = open(request, selection)
    if (store.hasOwnOrder)
      throw new TypeError("listAll cannot read a query that has its own order. Use the model's defaultSort.")
    return mapDriverErrors(store, request, read(store, request))
  }
}

function throwTooManyRows(max: number): never {
  return throwFilterError('limit_exceeded', undefined, `Expected at most ${max} matching rows. Add a filter.`)
}
