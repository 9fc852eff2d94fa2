// Retakes the README's pictures of the playground and the back office.
import { launchChromium } from './chromium.js'
import { runBookshop } from './run-bookshop.js'

const [shop, browser] = await Promise.all([runBookshop(), launchChromium()])
try {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } })
  await page.goto(
    `${shop.origin}/?releaseDate[gte]=2021-01-01&authorId[in]=1,2,3&price[lt]=10&sort=-price&pageSize=4`,
  )
  await page.getByText('agree on').waitFor()
  await page.getByText('runs a summary').waitFor()
  await page.screenshot({ path: 'docs/playground.png' })

  await page.setViewportSize({ width: 1280, height: 640 })
  await page.goto(`${shop.origin}/orders?channel=web&total[gte]=20&pageSize=5`)
  await page.getByText('Page 1 of').waitFor()
  await page.screenshot({ path: 'docs/back-office.png', fullPage: true })
} finally {
  await Promise.all([browser.close(), shop.stop()])
}
