import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { books } from '../../examples/bookshop/model.js'

const read = (file) => readFileSync(file, 'utf8')
const blocksIn = (file, language) =>
  Array.from(read(file).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms')), ([, code]) =>
    code.trim(),
  )
const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

const findPage = (name) => PAGES.find((page) => page.endsWith(`/${name}.md`))

const urls = blocksIn(findPage('query-language'), 'url').map((block) => block.split('\n'))

test.each(urls.flat())('the example %s filters the bookshop', (url) => {
  expect(books.parse(url).where.nodes).not.toEqual([])
})

test('the spellings of a list are the same', () => {
  const spellings = urls.find(([first]) => first === 'id[in]=1,2,3')
  expect(spellings.map((url) => books.parse(url).filters.id)).toEqual(
    spellings.map(() => [{ op: 'in', value: [1, 2, 3] }]),
  )
})

test('the problem document is a real one', () => {
  expect(blocksIn(findPage('errors'), 'json').map(JSON.parse)).toEqual([
    books.safeParse('prise[lt]=10').error.toProblem(),
  ])
})

test('every link leads to a file and a heading', () => {
  const headingsIn = (file) =>
    read(file)
      .match(/(?<=^#+ ).*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      )
  const broken = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)).filter(([, path, heading]) => {
      const file = path ? join(dirname(page), path) : page
      return !existsSync(file) || (heading && !headingsIn(file).includes(heading))
    }),
  )
  expect(broken.map(([link]) => link)).toEqual([])
})

test('the contents list every page', () => {
  const listed = read('docs/README.md')
    .match(/(?<=^\| \[.*?\]\()[^)]*/gm)
    .map((path) => `docs/${path}`)
  expect(PAGES.filter((page) => !page.endsWith('README.md') && !listed.includes(page))).toEqual([])
})
