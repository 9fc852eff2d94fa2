import * as orm from 'drizzle-orm'
import * as mysql from 'drizzle-orm/mysql-core'
import * as pg from 'drizzle-orm/pg-core'
import * as sqlite from 'drizzle-orm/sqlite-core'

const FORMATS = ['paperback', 'hardcover', 'ebook']
const RATINGS = ['R', 'PG-13', 'general audience']
const bytes = (core, type) => core.customType({ dataType: () => type })

/** Each engine's column for each kind of value in the tests' schemas. */
const COLUMNS = {
  postgres: {
    table: pg.pgTable,
    int: pg.integer,
    text: pg.text,
    uuid: pg.uuid,
    format: pg.pgEnum('format', FORMATS),
    rating: pg.pgEnum('rating', RATINGS),
    level: pg.pgEnum('level', ['0', '1', '2']),
    decimal: pg.numeric,
    double: pg.doublePrecision,
    single: pg.real,
    bigint: (name) => pg.bigint(name, { mode: 'bigint' }),
    boolean: pg.boolean,
    date: pg.date,
    time: pg.time,
    instant: (name) => pg.timestamp(name, { withTimezone: true }),
    timestamp: pg.timestamp,
    char: (name) => pg.char(name, { length: 6 }),
    bytes: bytes(pg, 'bytea'),
    json: pg.jsonb,
  },
  mysql: {
    table: mysql.mysqlTable,
    int: mysql.int,
    text: mysql.text,
    format: (name) => mysql.mysqlEnum(name, FORMATS),
    rating: (name) => mysql.mysqlEnum(name, RATINGS),
    decimal: mysql.decimal,
    double: mysql.double,
    single: mysql.float,
    bigint: (name) => mysql.bigint(name, { mode: 'bigint' }),
    boolean: mysql.boolean,
    date: mysql.date,
    time: mysql.time,
    instant: mysql.datetime,
    timestamp: mysql.datetime,
    bytes: bytes(mysql, 'binary(16)'),
    json: mysql.json,
  },
  sqlite: {
    table: sqlite.sqliteTable,
    int: sqlite.integer,
    text: sqlite.text,
    decimal: sqlite.numeric,
    double: sqlite.real,
    single: sqlite.real,
    bigint: sqlite.integer,
    boolean: (name) => sqlite.integer(name, { mode: 'boolean' }),
    seconds: (name) => sqlite.integer(name, { mode: 'timestamp' }),
    bytes: bytes(sqlite, 'blob'),
  },
}

const TABLES = {
  authors: 'id:int name country mentor_id:int',
  books:
    'id:int isbn:uuid title subtitle status format:format price:decimal rating:double sales:bigint in_stock:boolean ' +
    'release_date:date release_time:time created_at:instant updated_at:timestamp tags:text[] details:json author_id:int',
  reviews: 'id:int book_id:int stars:int verified:boolean',
  genres: 'id:int name',
  _BookToGenre: 'A:int B:int',
  orders:
    'id:int org:int no:int client_no:int region rating:rating level:level paid:int placed:seconds shipped:bigint weight:single ' +
    'score:double code:char uid:bytes ratings:rating[] flags:int[] weights:single[] codes:char[] uids:bytes[] serials:bigint[] meta:json attrs:json',
  order_lines: 'id:int org:int order_no:int product:int quantity:int',
}

/** Drizzle's tables for an engine, by their names in SQL. Where there are no arrays, text stands in. */
export function drizzleTables(engine) {
  const { table, ...kinds } = { seconds: COLUMNS[engine].bigint, ...COLUMNS[engine] }
  function toEntry(declared) {
    const [name, kind, isArray] = declared.split(/[:[]/)
    const plain = (kinds[kind] ?? kinds.text)(name)
    const column = name === 'id' ? plain.primaryKey() : plain
    return [
      name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase()),
      isArray && engine === 'postgres' ? column.array() : column,
    ]
  }
  return Object.fromEntries(
    Object.entries(TABLES).map(([name, columns]) => [
      name,
      table(name, Object.fromEntries(columns.split(' ').map(toEntry))),
    ]),
  )
}

/** The bookshop's tables and relations, as the installed line of Drizzle declares them. */
export function withRelations(tables) {
  const { authors, books, reviews } = tables
  if (orm.defineRelations) {
    return orm.defineRelations(
      tables,
      ({ one, many, authors, books, reviews, genres, _BookToGenre: links }) => ({
        authors: {
          mentor: one.authors({ from: authors.mentorId, to: authors.id, alias: 'mentor' }),
          pupils: many.authors({ alias: 'mentor' }),
        },
        books: {
          author: one.authors({ from: books.authorId, to: authors.id }),
          reviews: many.reviews(),
          genres: many.genres({ from: books.id.through(links.A), to: genres.id.through(links.B) }),
        },
        reviews: { book: one.books({ from: reviews.bookId, to: books.id }) },
      }),
    )
  }
  return {
    ...tables,
    ofAuthors: orm.relations(authors, ({ one, many }) => ({
      mentor: one(authors, { fields: [authors.mentorId], references: [authors.id], relationName: 'mentor' }),
      pupils: many(authors, { relationName: 'mentor' }),
    })),
    ofBooks: orm.relations(books, ({ one, many }) => ({
      author: one(authors, { fields: [books.authorId], references: [authors.id] }),
      reviews: many(reviews),
    })),
    ofReviews: orm.relations(reviews, ({ one }) => ({
      book: one(books, { fields: [reviews.bookId], references: [books.id] }),
    })),
  }
}
