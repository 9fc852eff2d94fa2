import { readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { withRevision } from '../baseline.js'

const { exports, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))

const MINIMAL_MODEL = `
  import { defineFilter, f } from 'lhs-brackets'
  const books = defineFilter({ fields: { title: f.string(), pages: f.int(), inStock: f.boolean() } })
  export const parse = (query) => books.parse(query)`

export async function measureImportPaths(): Promise<void> {
  console.log('\nBundle of each import path, with its dependencies and without peers')
  for (const path of Object.keys(exports).filter((name) => !name.endsWith('.json'))) {
    const name = `lhs-brackets${path.slice(1)}`
    await printBundleSize(name, `export * from '${name}'`)
  }
}

export async function measureMinimalModel(revision: string | undefined): Promise<void> {
  console.log('\nBundle of a model with three fields, and its parse')
  await printBundleSize('lhs-brackets', MINIMAL_MODEL)
  if (revision) await withRevision(revision, (folder) => printBundleSize(revision, MINIMAL_MODEL, folder))
  else console.log('  To bundle an earlier version too, set BASELINE to a git revision.')
}

/** In `source`, `lhs-brackets` is the package that is built in `folder`. */
async function printBundleSize(label: string, source: string, folder = '.'): Promise<void> {
  const { outputFiles } = await build({
    stdin: { contents: source, resolveDir: resolve(folder) },
    // The paths of tsconfig.json would lead to the source instead.
    tsconfigRaw: {},
    external: Object.keys(peerDependencies),
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
  })
  const code = outputFiles[0]?.contents ?? new Uint8Array()
  const size = (bytes: number) => `${(bytes / 1000).toFixed(1)} KB`.padStart(9)
  console.log(`  ${label.padEnd(22)} ${size(code.length)} minified ${size(gzipSync(code).length)} gzipped`)
}
