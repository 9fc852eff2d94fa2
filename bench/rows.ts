import { guard } from '@ucast/mongo2js'
import { applySort, paginate, toPredicate } from 'lhs-brackets/memory'
import { Query } from 'mingo'
import siftModule from 'sift'
import { contender, race } from './race.js'
import { below, books, pick, randomDay, randomRows, STATUSES, WORDS } from './workload.js'

// Its types describe the CommonJS build.
const sift = siftModule as unknown as typeof siftModule.default

export function raceRows(): void {
  // Copied, so that the rows lie together as a driver's do and the race is not one of cache misses.
  const rows = structuredClone(randomRows(200_000).map(({ author, reviews, ...columns }) => columns))
  type Row = (typeof rows)[number]
  const idsOf = (found: Row[]) => found.map(({ id }) => id).join()

  const inputs = Array.from({ length: 50 }, () => ({
    rating: 1 + below(20) / 10,
    ids: [below(4), 4 + below(4), 8 + below(4)],
    status: pick(STATUSES),
    word: pick(WORDS),
    price: 10 + below(30),
    day: randomDay(),
    instant: new Date(Date.UTC(2024, 3, 1 + below(150))),
  }))
  type Input = (typeof inputs)[number]

  function racePredicate(
    title: string,
    toUrl: (input: Input) => string,
    byHand: (input: Input) => (row: Row) => boolean,
    toMongo?: (input: Input) => Record<string, unknown>,
  ): void {
    const filtering = (toTest: (input: Input) => (row: Row) => boolean) =>
      contender((input: Input) => rows.filter(toTest(input)), idsOf)
    const peers = toMongo && {
      '@ucast/mongo2js': filtering((input) => guard(toMongo(input))),
      sift: filtering((input) => sift(toMongo(input))),
      mingo: filtering((input) => {
        const query = new Query(toMongo(input))
        return (row) => query.test(row)
      }),
    }
    const ours = filtering((input) => toPredicate(books.parse(toUrl(input))))
    race({
      title,
      inputs,
      rows: rows.length,
      contenders: { 'lhs-brackets': ours, 'by hand': filtering(byHand), ...peers },
    })
  }

  racePredicate(
    'Predicate, four conditions',
    ({ rating, ids, status, word }) =>
      `rating[gte]=${rating}&authorId[in]=${ids}&status=${status}&title[contains]=${word}`,
    ({ rating, ids, status, word }) =>
      (row) =>
        row.rating !== null &&
        row.rating >= rating &&
        row.authorId !== null &&
        ids.includes(row.authorId) &&
        row.status === status &&
        row.title.includes(word),
    ({ rating, ids, status, word }) => ({
      rating: { $gte: rating },
      authorId: { $in: ids },
      status,
      title: { $regex: word },
    }),
  )
  racePredicate(
    'Predicate, a decimal held as text',
    ({ price }) => `price[lt]=${price}`,
    ({ price }) =>
      (row) =>
        row.price !== null && Number(row.price) < price,
  )
  racePredicate(
    'Predicate, a date held as text',
    ({ day }) => `releaseDate[gte]=${day}`,
    ({ day }) =>
      (row) =>
        row.releaseDate !== null && row.releaseDate >= day,
  )
  racePredicate(
    'Predicate, a datetime held as a Date',
    ({ instant }) => `createdAt[gte]=${instant.toISOString()}`,
    ({ instant }) => {
      const start = instant.getTime()
      return (row) => row.createdAt.getTime() >= start
    },
  )
  racePredicate(
    'Predicate, text in any case',
    ({ word }) => `title[icontains]=${word}`,
    ({ word }) =>
      (row) =>
        row.title.toLowerCase().includes(word),
  )

  race<Input>({
    title: 'A page of 20 from 200,000 sorted rows',
    inputs,
    rows: rows.length,
    contenders: {
      'lhs-brackets': contender(
        ({ status }) => paginate(rows, books.parse(`status[ne]=${status}&sort=rating`)),
        ({ data, total }) => [data[0], total],
      ),
      'filter and find the least': contender(
        ({ status }) => {
          let least: Row | undefined
          let total = 0
          for (const row of rows) {
            if (row.status === status) continue
            total++
            if (row.rating !== null && row.rating < (least?.rating ?? Infinity)) least = row
          }
          return [least, total]
        },
        (answer) => answer,
      ),
    },
  })

  const some = rows.slice(0, 50_000)
  const priceOf = (row: Row) => (row.price === null ? 1e9 : Number(row.price))
  race<number>({
    title: 'Sort of 50,000 rows by a decimal, then text',
    inputs: [1, -1],
    rows: some.length,
    contenders: {
      'lhs-brackets': contender(
        (sign) => applySort(some, books.parse(sign > 0 ? 'sort=price,title' : 'sort=-price,title')),
        idsOf,
      ),
      'by hand': contender(
        (sign) =>
          some.toSorted(
            (a, b) =>
              sign * (priceOf(a) - priceOf(b)) ||
              Number(a.title > b.title) - Number(a.title < b.title) ||
              a.id - b.id,
          ),
        idsOf,
      ),
    },
  })
}
