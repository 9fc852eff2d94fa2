// Retakes the README's picture of the playground.
import { launchChromium } from './chromium.js'
import { runBookshop } from './run-bookshop.js'

const [shop, browser] = await Promise.all([runBookshop(), launchChromium()])
try {
  const page = await browser.newPage({ viewport: { width: 1400, height: 640 } })
  await page.goto(
    `${shop.origin}/?releaseDate[gte]=2021-01-01&authorId[in]=1,2,3&price[lt]=10&sort=-price&pageSize=5`,
  )
  await page.getByText('agree on').waitFor()
  await page.screenshot({ path: 'docs/playground.png', fullPage: true })
} finally {
  await Promise.all([browser.close(), shop.stop()])
}
