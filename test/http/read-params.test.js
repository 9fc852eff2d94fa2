import { request as httpRequest } from 'node:http'
import { json } from 'node:stream/consumers'
import express from 'express'
import { readParams } from 'lhs-brackets'
import { describe, expect, test } from 'vitest'
import { books } from '../support/books.js'
import { idsOf, times } from '../support/outcomes.js'
import { useServer } from '../support/servers.js'

const FORM = 'application/x-www-form-urlencoded'
const post = (body, type, headers) =>
  new Request('http://localhost/', {
    method: 'POST',
    body,
    duplex: 'half',
    headers: { 'content-type': type, ...headers },
  })
const part = (i) => `--b\r\nContent-Disposition: form-data; name="x${i}"\r\n\r\n1\r\n`

test('reads JSON that is labelled as a form, with its numbers exact', async () => {
  expect(idsOf(books.parse(await readParams(post('{"sales":9007199254740993}', FORM))))).toEqual([1])
})

test('a multipart value that is not UTF-8 is refused by its field', async () => {
  const body = Buffer.from(
    '--b\r\nContent-Disposition: form-data; name="title"\r\n\r\n\xe9\r\n--b--',
    'latin1',
  )
  expect(
    books.safeParse(await readParams(post(body, 'multipart/form-data; boundary=b'))).error.message,
  ).toContain('UTF-8')
})

test('can be asked twice', async () => {
  const request = post('id=1', FORM)
  expect([await readParams(request), await readParams(request)]).toEqual([[['id', '1']], [['id', '1']]])
})

test.each([
  ['broken JSON', post('{"id":', 'application/json'), 'malformed'],
  ['a JSON list', post('[1]', 'application/json'), 'malformed'],
  ['another type', post('<a/>', 'application/xml'), 'malformed'],
  ['bytes that are not UTF-8', post(new Uint8Array([0x61, 0x3d, 0xe9]), FORM), 'malformed'],
  ['broken multipart', post('--b\r\n', 'multipart/form-data; boundary=b'), 'malformed'],
  ['a compressed body', post('id=1', FORM, { 'content-encoding': 'gzip' }), 'malformed'],
  [
    'a body that breaks off',
    post(new ReadableStream({ pull: (stream) => stream.error(new Error()) }), FORM),
    'malformed',
  ],
  ['deep JSON', post('{"a":'.repeat(1000), 'application/json'), 'limit_exceeded'],
  [
    'too many parts',
    post(`${times(5001, part, '')}--b--`, 'multipart/form-data; boundary=b'),
    'limit_exceeded',
  ],
])('refuses %s', async (_, request, code) => {
  await expect(readParams(request)).rejects.toMatchObject({ status: 400, issues: [{ code }] })
})

test('stops reading an endless body at the limit', async () => {
  let chunks = 0
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(100).fill(++chunks)) })
  const reading = readParams(post(endless, FORM), { limits: { inputSize: 1000 } })
  await expect(reading).rejects.toThrow('at most 1000 bytes')
  expect(chunks).toBeLessThan(15)
})

test('says so when something else has taken the body', async () => {
  const request = post('id=1', FORM)
  await request.text()
  await expect(readParams(request)).rejects.toThrow('already read')
})

describe('over HTTP', () => {
  const answer = (req, res) =>
    readParams(req).then(
      (entries) => res.json(entries),
      (error) => res.status(400).json(error.issues),
    )
  const send = useServer(() => express().post('/', answer).post('/form', express.urlencoded(), answer))

  test('refuses an upload that never ends', async () => {
    const upload = httpRequest(send.urlOf('/'), { method: 'POST' })
    upload.write('a'.repeat(2 ** 20 + 1))
    const response = await new Promise((resolve) => upload.on('response', resolve))
    expect(await json(response)).toMatchObject([{ code: 'limit_exceeded' }])
    upload.destroy()
  })

  test('refuses JSON that a form parser has mangled', async () => {
    const response = await send('/form', {
      method: 'POST',
      body: '{"title":"a+b"}',
      headers: { 'content-type': FORM },
    })
    expect(await response.json()).toMatchObject([{ code: 'malformed' }])
  })
})
