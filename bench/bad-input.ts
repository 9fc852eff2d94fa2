// How long a refusal takes past each limit, and how cost grows below the limits.
import { ok } from 'node:assert/strict'
import { GCProfiler } from 'node:v8'
import { defineFilter, defineQuery, FilterError, f, readParams } from 'lhs-brackets'
import { agGrid, dataTables, extJs, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import { toPredicate } from 'lhs-brackets/memory'
import { median } from './race.js'
import { books, received } from './workload.js'

const times = (count: number, write: (i: number) => string, separator = '&') =>
  Array.from({ length: count }, (_, i) => write(i)).join(separator)

type Front = (text: string) => unknown

const bound = defineQuery({
  ids: f.array(f.int()),
  rows: f.array(f.object({ a: f.string(), meta: f.record(f.string()) })),
}).parse
const wide = defineFilter({
  fields: Object.fromEntries(Array.from({ length: 500 }, (_, i) => [`quiteALongFieldName${i}`, f.int()])),
}).parse
const filter: Front = (text) => toPredicate(books.parse(text))
const [table, tabulated, ext] = [dataTables(books).parse, tabulator(books).parse, extJs(books).parse]
const [ag, mui] = [agGrid(books).parse, muiDataGrid(books).parse]
const endless = defineFilter({
  fields: { id: f.int(), title: f.string(), meta: f.json(f.record(f.string())) },
  facets: { title: 'values' },
  paging: 'cursor',
}).parse
const body =
  (type: string): Front =>
  async (text) =>
    books.parse(
      await readParams(
        new Request('http://localhost/', { method: 'POST', body: text, headers: { 'content-type': type } }),
      ),
    )
const [form, json, multipart] = [
  body('application/x-www-form-urlencoded'),
  body('application/json'),
  body('multipart/form-data; boundary=b'),
]

const parts = (count: number) =>
  `${times(count, (i) => `--b\r\nContent-Disposition: form-data; name="x${i}"\r\n\r\n1\r\n`, '')}--b--`
const MB = 1_000_000

const PAST_A_LIMIT: Record<string, [Front, () => string]> = {
  'filter: 20 MB': [filter, () => `title=${'a'.repeat(20 * MB)}`],
  'filter: parameters': [filter, () => 'x&'.repeat(MB / 2)],
  'filter: a long value': [filter, () => `title=${'%41'.repeat(MB / 3)}`],
  'filter: a long name': [filter, () => `${'[a]'.repeat(MB / 3)}=1`],
  'filter: a list': [filter, () => `id[in]=${'1,'.repeat(MB / 2)}`],
  'filter: values': [filter, () => times(150, (i) => `or[${i}][id][in]=${'1,'.repeat(1000)}`)],
  'filter: conditions': [filter, () => times(50_000, (i) => `or[${i}][id]=1`)],
  'filter: depth': [filter, () => `not${'[not]'.repeat(190)}[id]=1`],
  'filter: search words': [filter, () => `q=${'a+'.repeat(499)}`],
  'filter: misspelt names, 500 fields': [wide, () => times(6000, (i) => `quiteALongFieldNaem${i}[eq]=1`)],
  'filter: escapes that are not UTF-8': [filter, () => times(6000, () => '%ff=%ff')],
  'filter: dates in words': [
    filter,
    () => times(12, (i) => `or[${i}][createdAt][in]=${'4 Mar 2021,'.repeat(1000)}`),
  ],
  'filter: look-alike keys': [filter, () => times(6000, (i) => `amp;filter%255Bx${i}%255D>=1`)],
  'cursor: 1 MB': [endless, () => `cursor=1${'A'.repeat(MB)}`],
  'cursor: damaged, at its longest': [endless, () => `cursor=1${'A'.repeat(63_990)}`],
  'JSON: a long key': [endless, () => `meta[${'k'.repeat(MB)}]=1`],
  'JSON: keys': [endless, () => times(5000, (i) => `meta[k${i}]=1`)],
  'facets: names': [endless, () => times(100, () => `facets=${'titel,'.repeat(1000)}`)],
  'binding: parameters': [bound, () => times(30_000, (i) => `rows[${i}][a]=1`)],
  'binding: a list of objects': [bound, () => times(5000, (i) => `rows[${i}][a]=1`)],
  'binding: deep keys': [bound, () => times(5000, (i) => `rows[${i}]${'[a]'.repeat(24)}=1`)],
  'binding: sparse indexes': [bound, () => times(5000, (i) => `rows[${i}]${'[999]'.repeat(24)}=1`)],
  'JSV: sparse indexes': [bound, () => `rows=[${'{999:a},'.repeat(7400)}]`],
  'binding: deep JSON': [bound, () => `rows=${'['.repeat(MB)}`],
  'binding: wide JSON': [bound, () => `rows=[${'{},'.repeat(MB / 3)}{}]`],
  'JSV: deep': [bound, () => `rows=${'{a:'.repeat(MB / 3)}`],
  'JSV: wide': [bound, () => `rows=[${'{a:b},'.repeat(MB / 6)}]`],
  'JSV: many values': [bound, () => times(90, () => `rows={meta:{${times(1400, (i) => `k${i}:b`, ',')}}}`)],
  'DataTables: columns': [table, () => times(5000, (i) => `columns[${i}][data]=title`)],
  'DataTables: searches': [table, () => times(1000, (i) => `search[fixed][${i}][term]=${'a+'.repeat(400)}`)],
  'Tabulator: conditions': [
    tabulated,
    () => times(1000, (i) => `filter[${i}]={field:title,type:keywords,value:${'a+'.repeat(19)}}`),
  ],
  'Ext JS: filters': [ext, () => `filter=[${times(20_000, () => '{"property":"title","value":"a"}', ',')}]`],
  'AG Grid: conditions': [
    ag,
    () =>
      `filterModel={"title":{"filterType":"text","operator":"OR","conditions":[${times(1000, () => '{"type":"blank"}', ',')}]}}`,
  ],
  'AG Grid: a set': [ag, () => `filterModel={"id":{"filterType":"set","values":[${'1,'.repeat(MB / 3)}1]}}`],
  'MUI X: items': [
    mui,
    () => `filterModel={"items":[${times(1000, () => '{"field":"id","operator":"=","value":1}', ',')}]}`,
  ],
  'MUI X: quick filter': [mui, () => `filterModel={"quickFilterValues":[${'"a",'.repeat(999)}"a"]}`],
  'body: a form of 20 MB': [form, () => 'a'.repeat(20 * MB)],
  'body: JSON values': [json, () => `{"id":{"in":[${'1,'.repeat(MB / 2)}1]}}`],
  'body: multipart parts': [multipart, () => parts(15_000)],
}

/** Each is measured at a tenth of its size, and at the whole. */
const BELOW_THE_LIMITS: Record<string, [Front, number, (count: number) => string]> = {
  'a list': [filter, 1000, (n) => `id[in]=${times(n, String, ',')}`],
  'repeated keys': [filter, 1000, (n) => times(n, (i) => `id=${i}`)],
  'quoted items': [filter, 1000, (n) => `title[in]=${times(n, (i) => `"a,""${i}"`, ',')}`],
  datetimes: [filter, 1000, (n) => `createdAt[in]=${times(n, (i) => new Date(i * 1e9).toISOString(), ',')}`],
  alternatives: [filter, 200, (n) => times(n, (i) => `or[${i}][author.name]=${i}`)],
  'JSON keys': [endless, 200, (n) => times(n, (i) => `meta[k${i}]=1`)],
  'AG Grid set': [
    ag,
    1000,
    (n) => `endRow=1&filterModel={"id":{"filterType":"set","values":[${times(n, String, ',')}]}}`,
  ],
  'foreign parameters': [filter, 5000, (n) => times(n, (i) => `utm${i}`)],
  'misspelt names': [wide, 5000, (n) => times(n, (i) => `quiteALongFieldNaem${i}[eq]=1`)],
  'bracketed objects': [bound, 1000, (n) => times(n, (i) => `rows[${i}][a]=1&rows[${i}][meta][key]=1`)],
  JSV: [bound, 1000, (n) => `rows=[${times(n, () => '{a:"b""c",meta:{d:e}}', ',')}]`],
  'unclosed JSV': [bound, 500_000, (n) => `rows=[{a:${' "'.repeat(n)}`],
  'DataTables columns': [
    table,
    1000,
    (n) => times(n, (i) => `columns[${i}][data]=title&columns[${i}][search][value]=`),
  ],
  'multipart parts': [multipart, 5000, parts],
}

async function attempt(front: Front, text: string): Promise<FilterError | undefined> {
  try {
    await front(text)
    return undefined
  } catch (error) {
    if (error instanceof FilterError) return error
    throw error
  }
}

let freshIndex = 5000

async function measure(front: Front, text: string, rounds: number): Promise<{ ms: number; bytes: number }> {
  const [times, sizes]: [number[], number[]] = [[], []]
  for (let round = 0; round < rounds; round++) {
    // A model keeps how the keys of recent requests nest, so each round's are new.
    const input = received(text.replace(/\b(rows|columns)\[0\]/g, `$1[${freshIndex++}]`))
    gc?.({ type: 'minor' })
    const collections = new GCProfiler()
    collections.start()
    const [start, before] = [performance.now(), process.memoryUsage().heapUsed]
    await attempt(front, input)
    times.push(performance.now() - start)
    const grown = process.memoryUsage().heapUsed - before
    const freed = collections
      .stop()
      .statistics.map(
        ({ beforeGC, afterGC }) => beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize,
      )
    sizes.push(freed.reduce((sum, bytes) => sum + bytes, grown))
  }
  return { ms: median(times), bytes: median(sizes) }
}

console.log('Past a limit, under a heap of 128 MB')
for (const [name, [front, write]] of Object.entries(PAST_A_LIMIT)) {
  const text = received(write())
  const refusal = (await attempt(front, text))?.issues.at(-1)
  ok(
    refusal?.code === (name.startsWith('cursor') ? 'invalid_value' : 'limit_exceeded'),
    `${name} is not past a limit`,
  )
  console.log(
    `  ${name.padEnd(36)} ${(await measure(front, text, 7)).ms.toFixed(1).padStart(6)} ms  ${refusal.message}`,
  )
}

console.log('\nTen times the input, below the limits')
for (const [name, [front, size, write]] of Object.entries(BELOW_THE_LIMITS)) {
  await measure(front, write(size), 20)
  const [ms, slower, larger]: [number[], number[], number[]] = [[], [], []]
  for (let round = 0; round < 15; round++) {
    const [small, large] = [await measure(front, write(size / 10), 3), await measure(front, write(size), 3)]
    ms.push(large.ms)
    slower.push(large.ms / small.ms)
    larger.push(large.bytes / small.bytes)
  }
  const ratios = `${median(slower).toFixed(1)}× the time, ${median(larger).toFixed(1)}× the memory`
  console.log(`  ${name.padEnd(22)} ${median(ms).toFixed(2).padStart(6)} ms  ${ratios}`)
}
