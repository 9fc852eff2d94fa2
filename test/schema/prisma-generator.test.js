import { spawnSync } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { existsSync, readFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { defineFilter, f } from 'lhs-brackets'
import * as kysely from 'lhs-brackets/kysely'
import * as memory from 'lhs-brackets/memory'
import { toOpenApiParameters } from 'lhs-brackets/openapi'
import * as prisma from 'lhs-brackets/prisma'
import { defineSchema } from 'lhs-brackets/schema'
import { beforeAll, describe, expect, test } from 'vitest'
import { schema as committed } from '../data/clinic-schema-1.ts'
import { schema as generated } from '../generated/clinic/postgresql/generated-filters/schema.ts'
import { useEngine } from '../support/adapters.js'
import { problemsOf } from '../support/outcomes.js'
import { SLOW } from '../support/slow.js'

const engine = useEngine('postgres', {}, { schema: { name: 'clinic', delegate: 'doctor', writers: {} } })
const WARD = '550e8400-e29b-41d4-a716-446655440000'

// Prisma writes the rows, so that it alone decides which column of a join table is which.
beforeAll(async () => {
  const create = (data) => engine.prisma.doctor.create({ data })
  await create({
    id: 1,
    name: 'Ann',
    grade: 'SENIOR',
    past: ['JUNIOR'],
    badge: 'A',
    wards: { create: { code: WARD } },
  })
  await create({ id: 2, name: 'Bo', grade: 'JUNIOR', room: 7, covers: { connect: { id: 1 } } })
  await create({
    id: 3,
    name: 'Cy',
    grade: 'JUNIOR',
    starts: new Date('1970-01-01T09:30Z'),
    desk: { create: { floor: 1, place: 2 } },
  })
})

// A user has committed the first. It must open in every release.
describe.each([
  ['a file of version 1', committed],
  ["today's file", generated],
])('%s', (_, schema) => {
  const doctors = defineFilter(
    schema.pick('Doctor', {
      name: true,
      grade: (field) => field.ops('eq'),
      past: true,
      room: true,
      badge: true,
      starts: true,
      desk: { floor: true, doctor: { name: true } },
      wards: { code: true, doctors: { name: true } },
      covers: { name: true },
      coveredBy: { name: true },
    }),
  )

  test.each([
    ['grade=JUNIOR', [2, 3]],
    ['past[has]=JUNIOR', [1]],
    ['room[ne]=7', [1, 3]],
    ['badge[endsWith]=A', [1]],
    ['starts=9:30', [3]],
    ['desk.doctor.name=Cy', [3]],
    ['desk.floor[ne]=1', [1, 2]],
    [`wards.code=${WARD}&wards.doctors.name=Ann`, [1]],
    ['covers.name=Ann', [2]],
    ['coveredBy.name=Bo', [1]],
  ])('selects the same rows for %s on Prisma, Kysely and memory', async (query, ids) => {
    const req = doctors.parse(query)
    const include = {
      desk: { include: { doctor: true } },
      wards: { include: { doctors: true } },
      covers: true,
      coveredBy: true,
    }
    const pages = [
      await prisma.paginate(engine.prisma.doctor, req),
      await kysely.paginate(engine.db.selectFrom('care.doctors').select('doctor_id as id'), req),
      memory.paginate(await engine.prisma.doctor.findMany({ include }), req),
    ]
    expect(pages.map(({ data }) => data.map(({ id }) => id))).toEqual([ids, ids, ids])
  })

  test('allows only what is picked, within its bounds', () => {
    expect(problemsOf(doctors, 'id[gt]=0&grade[ne]=SENIOR&room=32768&desk.place=1')).toEqual([
      'unknown_field id[gt]',
      'invalid_operator grade[ne]',
      'invalid_value room',
      'unknown_field desk.place',
    ])
  })

  test('keeps doc comments', () => {
    expect(toOpenApiParameters(doctors).find(({ name }) => name === 'name').description).toContain(
      `"Dr O'Neil".\nNever empty.`,
    )
  })

  test('keys a model by its first unique fields that are required, and a view by none', () => {
    expect(['Doctor', 'Desk', 'Roster'].map((name) => schema.pick(name, {}).key)).toEqual([
      ['id'],
      ['doctorId'],
      [],
    ])
  })

  test('gives models that pass checkModel', async () => {
    const roster = defineFilter(schema.pick('Roster', { name: true, wards: true }))
    const problems = [
      ...(await kysely.checkModel(doctors, engine.db, 'care.doctors')),
      ...(await kysely.checkModel(roster, engine.db, 'roster')),
    ]
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([])
  })

  test.each([
    [{ notes: true }, 'Doctor.notes is JSON'],
    [{ photo: true }, 'Doctor.photo holds bytes'],
    [{ shifts: true }, 'Doctor.shifts is a list of datetimes'],
    [{ fee: true }, 'Doctor.fee has a type that cannot be filtered'],
    [{ words: true }, 'Doctor.words has a type that cannot be filtered'],
    [{ nmae: true }, 'Did you mean "name"?'],
    [{ desk: true }, "a selection of Desk's fields"],
    [{ name: false }, 'to be picked with true'],
  ])('refuses to pick %j', (selection, message) => {
    expect(() => schema.pick('Doctor', selection)).toThrow(message)
  })

  test("a ready field takes its column's name, or is computed", async () => {
    const model = defineFilter(schema.pick('Doctor', { id: f.int({ max: 2 }), letters: f.int() }))
    const columns = { letters: (eb) => eb.fn('length', ['name']) }
    const query = engine.db.selectFrom('care.doctors').select('name')
    expect((await kysely.paginate(query, model.parse('id[lte]=2&letters=2'), { columns })).data).toEqual([
      { name: 'Bo' },
    ])
  })
})

test('the generated file says its version, and a later one is refused', () => {
  expect(readFileSync('test/generated/clinic/postgresql/generated-filters/schema.ts', 'utf8')).toContain(
    'version: 1,',
  )
  expect(() => defineSchema({ version: 2, models: {} })).toThrow('needs a later lhs-brackets')
})

test('the generator refuses Prisma 5, and writes nothing', SLOW, () => {
  const output = join(tmpdir(), `lhs-brackets-${randomUUID()}`)
  // As Prisma 5.22 sends it: the field is `@db.Uuid`, but has no `nativeType`.
  const field = { name: 'id', kind: 'scalar', type: 'String', isList: false, isRequired: true, isId: true }
  const params = {
    generator: { output: { value: output } },
    datasources: [{ activeProvider: 'postgresql' }],
    dmmf: { datamodel: { models: [{ name: 'Book', fields: [field], uniqueFields: [] }], enums: [] } },
    datamodel: 'model Book {\n  id String @id @db.Uuid\n}',
  }
  const { stderr } = spawnSync(process.execPath, ['--import', 'tsx', 'src/schema/prisma/generator.ts'], {
    input: `${JSON.stringify({ id: 1, method: 'generate', params })}\n`,
    encoding: 'utf8',
  })
  expect([stderr, existsSync(output)]).toEqual([expect.stringContaining('needs Prisma 6 or later'), false])
})
