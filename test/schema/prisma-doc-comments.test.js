import { expect, test } from 'vitest'
import { fromDmmf } from '../../src/schema/prisma/from-dmmf.ts'

function describeField(documentation) {
  const fields = [{ name: 'title', kind: 'scalar', type: 'String', isRequired: true, documentation }]
  const datamodel = { models: [{ name: 'Book', fields, uniqueFields: [] }], enums: [] }
  return fromDmmf(datamodel, 'postgres', '').Book.fields.title.description
}

test.each([
  '@zod.string.min(1).max(80)',
  '@zod.string.min(1, { message: "Too short :)" })',
  '@zod.string.regex(/^\\(+$/)',
  '@zod.string.regex(/[(]/)',
  '@zod.custom.use(\nz.object({ a: z.string() })\n)',
  '@TypeGraphQL.omit(output: true)',
  '@HideField()',
  '@DtoReadOnly',
  '@deprecated Use the subtitle.',
  '[BookDetails]',
  '[BookDetails[]]',
  "!['draft' | 'published']",
  '![Record<string, string[]>]',
])('%j is left out of a description', (annotation) => {
  expect(describeField(annotation)).toBeUndefined()
  expect(describeField(`The title.\n${annotation}\nNever empty.`)).toBe('The title.\nNever empty.')
})

test.each([
  ['The title. @zod.string.min(1)', 'The title.'],
  ['@zod.string.min(1) The title.', 'The title.'],
  ['The title. @Validator.MaxLength(80) @HideField() Never empty.', 'The title. Never empty.'],
])('%j keeps its prose', (comment, description) => {
  expect(describeField(comment)).toBe(description)
})

test.each([
  'Ends in @example.com, as ann@example.com (or not) does.',
  'Set by @admin.',
  '[ISBN](https://example.com) of the book',
  '[beta] May change, as in [1]',
  'First.\n\nSecond.',
])('%j is kept whole', (comment) => {
  expect(describeField(comment)).toBe(comment)
})
