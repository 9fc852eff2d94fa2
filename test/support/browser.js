import { afterAll, afterEach, beforeAll, expect } from 'vitest'
import { launchChromium } from '../../scripts/chromium.js'
import { runBookshop } from '../../scripts/run-bookshop.js'

/** Gives a function that opens a page of the bookshop. An error, a dialog or a request to elsewhere fails the test. */
export function useBookshop() {
  let shop
  let browser
  let mishaps = []

  beforeAll(async () => {
    shop = await runBookshop()
    browser = await launchChromium()
  })
  afterEach(async () => {
    for (const context of browser.contexts()) await context.close()
    const seen = mishaps
    mishaps = []
    expect(seen).toEqual([])
  })
  afterAll(() => Promise.all([browser?.close(), shop?.stop()]))

  return async function open(path, { onDialog = (message) => mishaps.push(message), ...options } = {}) {
    const page = await browser.newPage(options)
    page.setDefaultTimeout(20_000)
    page.on('pageerror', (error) => mishaps.push(error.message))
    page.on('dialog', (dialog) => dialog.dismiss().then(() => onDialog(dialog.message())))
    await page.route(
      (url) => url.origin !== shop.origin,
      (route) => route.abort().then(() => mishaps.push(route.request().url())),
    )
    await page.goto(new URL(path, shop.origin).href)
    return page
  }
}

export const eventually = (read) => expect.poll(read, { timeout: 20_000 })

/**
 * Opens a grid twice, served and filtering locally, and gives a function that does one thing to
 * both. `read` tells what a grid shows, which must change each time and end up the same in both.
 */
export async function openTwins(open, path, read, options) {
  const [served, local] = [await open(path, options), await open(`${path}?local`, options)]
  for (const page of [served, local]) await eventually(() => read(page)).toMatch(/3,?000/)

  return async function inBoth(act) {
    const before = await read(local)
    await act(local)
    await act(served)
    await eventually(async () => {
      const [expected, shown] = [await read(local), await read(served)]
      return expected === before ? 'unchanged' : shown === expected ? 'the same' : { expected, shown }
    }).toBe('the same')
    return read(served)
  }
}
