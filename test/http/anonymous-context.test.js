import express from 'express'
import { f } from 'lhs-brackets'
import { bind } from 'lhs-brackets/express'
import { agGrid, dataTables, extJs, muiDataGrid, tabulator } from 'lhs-brackets/grids'
import { paginate } from 'lhs-brackets/memory'
import { expect, test } from 'vitest'
import { books } from '../support/books.js'
import { idsOf, problemsOf, rows } from '../support/outcomes.js'
import { useServer } from '../support/servers.js'

const model = books.where((user) => ({ id: { lte: user === null ? 2 : user.sees } }))
const ADVICE = /it is undefined.*null for an anonymous user/

test('every kind of rule receives a null context', () => {
  const seen = []
  const see = (context, rule) => seen.push(context) && rule
  const anonymous = model
    .scope({ reviews: (user) => see(user, {}) })
    .defaults((user) => see(user, { id: { gt: 0 } }))
    .virtual('first', f.boolean(), (_, user) => see(user, { id: 1 }))
    .with({ context: null })
  expect([idsOf(anonymous.parse('first=false')), seen]).toEqual([[2], [null, null, null]])
})

test.each([agGrid, dataTables, extJs, muiDataGrid, tabulator])(
  '%o takes null, but not undefined',
  async (grid) => {
    const loaded = []
    const load = (req) => loaded.push(idsOf(req)) && paginate(rows, req)
    await grid(model.with({ context: null })).handle('draw=1', load)
    expect(loaded).toEqual([[1, 2]])
    await expect(grid(model.with({ context: undefined })).handle('draw=1', load)).rejects.toThrow(ADVICE)
  },
)

const send = useServer(() => {
  const list = (req, res) => res.json(idsOf(req))
  return express()
    .get(
      '/per-request',
      bind(model, () => ({ context: null })),
      list,
    )
    .get('/fixed', bind(model.with({ context: null })), list)
    .get(
      '/forgotten',
      bind(model, (req) => ({ context: req.user })),
      list,
    )
    .use((error, _req, res, _next) => res.status(500).json(error.message))
})

test.each([
  ['/per-request', [1, 2]],
  ['/fixed', [1, 2]],
  ['/forgotten', expect.stringMatching(ADVICE)],
])('bind answers %s', async (path, body) => {
  expect(await (await send(path)).json()).toEqual(body)
})

test("a virtual filter still tells a client's bad value from a rule that needs a user", () => {
  const anonymous = model
    .virtual('span', f.array(f.int()), ([low, high], user) => ({
      id: { gte: low, lte: high, ne: user?.id ?? 0 },
    }))
    .virtual('big', f.string(), (text, _user) => ({ sales: BigInt(text) }))
    .virtual('mine', f.boolean(), (_, user) => ({ authorId: { in: [...user.teams, user.id] } }))
    .virtual('maybeMine', f.boolean(), (_, user) => ({ authorId: user?.id }))
    .with({ context: null })
  expect(problemsOf(anonymous, 'span=1')).toEqual(['invalid_value span'])
  expect(problemsOf(anonymous, 'big=x')).toEqual(['invalid_value big'])
  expect(() => anonymous.safeParse('mine=true')).toThrow(TypeError)
  expect(() => anonymous.safeParse('maybeMine=true')).toThrow(TypeError)
})
