import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path/posix'
import ts from 'typescript'
import { expect, test } from 'vitest'

/** The folders of `src`. Each imports only from those before it. Imports of types count. */
const LAYERS = [
  'ast',
  'scalars',
  'lower',
  'cursor',
  'model',
  'parse',
  'dsl',
  'execute',
  'sql',
  'schema',
  'adapters',
  'http',
  'openapi',
  'grids',
  'csv',
  'client',
  'input',
  'index.ts',
]

/** The paths that may import each package. The first four are optional peers. */
const PACKAGE_USERS = {
  kysely: 'adapters/kysely/',
  'drizzle-orm': 'adapters/drizzle/',
  '@prisma/client': 'adapters/prisma/',
  express: 'http/express',
  qs: 'parse/bind/param-tree',
  'date-fns': 'scalars/',
  '@date-fns/': 'scalars/',
  'node:': 'schema/prisma/generator',
}
const PEER_USERS = Object.values(PACKAGE_USERS).slice(0, 4)

const read = (file) => readFileSync(join('src', file), 'utf8')
const listImports = (source) => ts.preProcessFile(source).importedFiles.map(({ fileName }) => fileName)
const folderOf = (file) => file.split('/')[0]

const files = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'))
const imports = files.flatMap((from) => listImports(read(from)).map((to) => ({ from, to })))
const packageImports = imports.filter(({ to }) => !to.startsWith('.'))
const fileImports = imports
  .filter(({ to }) => to.startsWith('.'))
  .map(({ from, to }) => ({ from, to: join(dirname(from), to).replace(/js$/, 'ts') }))

const format = (edges) => [...new Set(edges.map(({ from, to }) => `${from} -> ${to}`))]

/** Removes edges that start at a source or end at a sink, until only cycles are left. */
function findCycles(edges) {
  const starts = new Set(edges.map(({ from }) => from))
  const ends = new Set(edges.map(({ to }) => to))
  const left = edges.filter(({ from, to }) => ends.has(from) && starts.has(to))
  return left.length === edges.length ? left : findCycles(left)
}

/** `a/b/x.ts -> a/c/d/y.ts` becomes `a/b -> a/c`. */
function toSiblings({ from, to }) {
  const paths = [from.split('/'), to.split('/')]
  const depth = paths[0].findIndex((part, at) => part !== paths[1][at]) + 1
  const [first, second] = paths.map((path) => path.slice(0, depth).join('/'))
  return { from: first, to: second }
}

test('every folder has a place in the order', () => {
  expect(new Set(files.map(folderOf))).toEqual(new Set(LAYERS))
  expect(fileImports.length).toBeGreaterThan(files.length)
})

test('each folder imports only from those before it', () => {
  const layerOf = (file) => LAYERS.indexOf(folderOf(file))
  expect(format(fileImports.filter(({ from, to }) => layerOf(to) > layerOf(from)))).toEqual([])
})

test('nothing that runs a request imports parse, and only checkModel and fromDrizzle import schema', () => {
  const wrong = fileImports.filter(
    ({ from, to }) =>
      ['execute', 'sql', 'adapters'].includes(folderOf(from)) &&
      (folderOf(to) === 'parse' ||
        (folderOf(to) === 'schema' && !/^adapters\/(kysely\/check|drizzle\/schema)\//.test(from))),
  )
  expect(format(wrong)).toEqual([])
})

test('client imports only types from the other folders', () => {
  const compilerOptions = { module: 'esnext', verbatimModuleSyntax: true }
  const wrong = files
    .filter((file) => folderOf(file) === 'client')
    .flatMap((from) =>
      listImports(ts.transpileModule(read(from), { compilerOptions }).outputText).map((to) => ({ from, to })),
    )
    .filter(({ from, to }) => !to.startsWith('.') || folderOf(join(dirname(from), to)) !== 'client')
  expect(format(wrong)).toEqual([])
})

test('each package is imported in one place', () => {
  const isAllowed = ({ from, to }) =>
    Object.entries(PACKAGE_USERS).some(([name, user]) => to.startsWith(name) && from.startsWith(user))
  expect(format(packageImports.filter((edge) => !isAllowed(edge)))).toEqual([])
})

test('code that needs a peer package is not imported from outside, so that the peer stays optional', () => {
  const wrong = fileImports.filter(({ from, to }) =>
    PEER_USERS.some((user) => to.startsWith(user) && !from.startsWith(user)),
  )
  expect(format(wrong)).toEqual([])
})

test('sibling folders do not import each other, at any depth', () => {
  const betweenFolders = fileImports
    .map(toSiblings)
    .filter(({ from, to }) => !from.endsWith('.ts') && !to.endsWith('.ts'))
  expect(format(findCycles(betweenFolders))).toEqual([])
})

test('files do not import each other in a cycle', () => {
  expect(format(findCycles(fileImports))).toEqual([])
})
