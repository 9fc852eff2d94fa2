import { type Kysely, sql } from 'kysely'
import { seededRandom } from '../../scripts/seeded-random.js'
import type { Tables } from './database.js'

const BOOKS = 3000

const words = (text: string) => text.split(' ')
const GIVEN_NAMES = words('Ada Boris Clara Dev Elif Farid Greta Hana')
const FAMILY_NAMES = words("Marsh Okafor Lindqvist Tanaka O'Neil")
const ADJECTIVES = words(
  'Silent Last Hidden Burning Winter Golden Distant Broken Little Endless Northern Secret',
)
const NOUNS = words(
  'War Peace Garden River Machine Harbour Orchard Atlas Letter Island Engine Kitchen Forest Clock',
)
const GENRES = words('Fiction History Science Poetry Travel Cookery')
const LANGUAGES = words('English French Japanese Swedish')
const TAGS = words('classic signed illustrated prize translated')

/** Titles that break careless filters and careless pages. */
const AWKWARD_TITLES = [
  '100% Cotton',
  'C++ (2nd ed.)',
  'snake_case',
  'Paris, TX',
  '<img src=x onerror=alert(1)> in HTML',
]

/** Fills the tables with invented rows, the same ones every time. */
export async function seed(db: Kysely<Tables>): Promise<void> {
  const { below, pick } = seededRandom(1)
  const mostly = <T>(value: T) => (below(12) === 0 ? null : value)

  const authors = FAMILY_NAMES.flatMap((family) => GIVEN_NAMES.map((given) => `${given} ${family}`)).map(
    (name, index) => ({ id: index + 1, name, country: mostly(pick(words('GB US FR JP NG SE'))) }),
  )
  const books = Array.from({ length: BOOKS }, (_, index) => ({
    id: index + 1,
    title:
      AWKWARD_TITLES[index - 30] ?? `${pick(ADJECTIVES)} ${pick(NOUNS)}${pick(['', ` and ${pick(NOUNS)}`])}`,
    status: pick(['published', 'published', 'published', 'draft', 'archived']),
    format: mostly(pick(['paperback', 'hardcover', 'ebook'])),
    price: mostly(`${2 + below(30)}.${pick(['00', '50', '99'])}`),
    rating: mostly((10 + below(41)) / 10),
    in_stock: mostly(below(4) > 0),
    release_date: mostly(new Date(Date.UTC(2012, 0, 1 + below(5000))).toISOString().slice(0, 10)),
    created_at: new Date(Date.UTC(2024, 0, 1) + below(700 * 86_400) * 1000),
    tags: TAGS.filter(() => below(5) === 0),
    author_id: mostly(pick(authors).id),
  }))
  const reviews = Array.from({ length: BOOKS * 2 }, (_, index) => ({
    id: index + 1,
    book_id: pick(books).id,
    stars: mostly(1 + below(5)),
    verified: below(3) > 0,
  }))
  const genres = GENRES.map((name, index) => ({ id: index + 1, name }))
  const links = books.flatMap((book) =>
    genres.filter(() => below(4) === 0).map((genre) => ({ A: book.id, B: genre.id })),
  )

  // Some are untidy, as stored JSON is.
  const detailed = books.map((book) => ({
    ...book,
    details: mostly({
      language: pick([...LANGUAGES, 'English', 'English', undefined, 7]),
      pages: 80 + below(600),
    }),
  }))

  await db.insertInto('authors').values(authors).execute()
  await db.insertInto('books').values(detailed).execute()
  await db.insertInto('reviews').values(reviews).execute()
  await db.insertInto('genres').values(genres).execute()
  await db.insertInto('_BookToGenre').values(links).execute()
  await sql`create index books_search on books using gin (to_tsvector('english', coalesce(title, '')))`.execute(
    db,
  )
  await sql`analyze`.execute(db)
}
