import { readFileSync } from 'node:fs'
import ts from 'typescript'
import { expect, test } from 'vitest'
import { STORAGE_OPTIONS } from '../../src/ast/field-node.js'
import { ISSUE_CODES } from '../../src/ast/filter-error.js'
import { OPERANDS } from '../../src/ast/operators.js'
import { f } from '../../src/dsl/f.js'
import { Field } from '../../src/dsl/field.js'
import { toLimits } from '../../src/model/limits.js'

// Every list here comes from the source, so a new name fails until the reference describes it.

const ENTRY_POINTS = Object.entries(JSON.parse(readFileSync('package.json', 'utf8')).exports)
  .filter(([, target]) => target.default)
  .map(([path, target]) => [
    path.replace('.', 'lhs-brackets'),
    target.default.replace('./dist', 'src').replace(/js$/, 'ts'),
  ])
const OPTIONS_FILE = 'src/model/filter-options.ts'

const program = ts.createProgram([...ENTRY_POINTS.map(([, file]) => file), OPTIONS_FILE], {
  module: ts.ModuleKind.NodeNext,
  noLib: true,
  types: [],
})
const checker = program.getTypeChecker()

function getExports(file) {
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
}

function getModelOptions() {
  const symbol = getExports(OPTIONS_FILE).find(({ name }) => name === 'AnyFilterOptions')
  return checker.getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol)).map(({ name }) => name)
}

/** Returns one column of the tables under a second-level heading of a reference page. */
function readColumn(page, heading, column = 0) {
  const sections = readFileSync(`docs/reference/${page}.md`, 'utf8').split(/^## /m)
  const section = sections.find((text) => text.startsWith(`${heading}\n`)) ?? ''
  return (section.match(/^\|.*/gm) ?? []).map((row) => row.split('|')[column + 1]).join('\n')
}

function expectListed(text, entries) {
  expect(entries).not.toEqual([])
  expect(entries.filter((entry) => !text.includes(entry))).toEqual([])
}

const asCode = (name) => `\`${name}\``

test.each(ENTRY_POINTS)('the reference lists every export of %s', (path, file) => {
  const names = getExports(file).map(({ name }) => asCode(name))
  expectListed(readColumn('api', asCode(path)), names)
})

test('the reference lists every model option', () => {
  const options = getModelOptions()
  expect(options).toContain('timeZone') // It is inherited, so this shows that imports were resolved.
  expectListed(readColumn('models', 'Options'), options.map(asCode))
})

test('the reference lists every field type', () => {
  const calls = Object.keys(f).map((name) => `\`f.${name}(`)
  expectListed(readColumn('models', 'Field types'), calls)
})

test('the reference lists every stored form', () => {
  const calls = Object.entries(STORAGE_OPTIONS).flatMap(([type, forms]) =>
    forms.map((form) => `f.${type}({ stored: '${form}' })`),
  )
  expectListed(readColumn('models', 'Stored forms'), calls)
})

test('the reference lists every modifier', () => {
  const calls = Object.getOwnPropertyNames(Field.prototype)
    .filter((name) => name !== 'constructor')
    .map((name) => `\`.${name}(`)
  expectListed(readColumn('models', 'Modifiers'), calls)
})

test('the reference lists every operator', () => {
  expectListed(readColumn('query-language', 'Operators', 1), Object.keys(OPERANDS).map(asCode))
})

test('the reference lists every limit', () => {
  expectListed(readColumn('errors', 'Limits'), Object.keys(toLimits()).map(asCode))
})

test('the reference lists every error code', () => {
  expectListed(readColumn('errors', 'Error codes'), ISSUE_CODES.map(asCode))
})
