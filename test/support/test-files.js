import { readdirSync, readFileSync } from 'node:fs'

const importsAny = (file, pattern) =>
  (readFileSync(file, 'utf8').match(/(?<=from ')[^']+/g) ?? []).some((path) => pattern.test(path))

/** Whether a test file opens a database, itself or through the example application. */
export function needsDatabase(file) {
  return importsAny(file, /support\/(adapters|engines|browser)\.js|scripts\/run-bookshop/)
}

/** The test files that need no database, server, type checker or generated Prisma client. */
export function listUnitTests() {
  return readdirSync('test', { recursive: true })
    .filter((file) => file.endsWith('.test.js'))
    .map((file) => `test/${file.replaceAll('\\', '/')}`)
    .filter(
      (file) => !needsDatabase(file) && !importsAny(file, /generated|support\/(compile|servers)|miniflare/),
    )
}
