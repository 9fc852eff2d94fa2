import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import { build } from 'esbuild'
import { expect, test } from 'vitest'
import { SLOW } from '../support/slow.js'

test(
  'a user of the core and Kysely gets no code of the schemas, the catalogues, Drizzle or the grids',
  SLOW,
  async () => {
    const { metafile } = await build({
      stdin: {
        contents: `export * from './src/index.ts'
        export { applyFilters, applySort, countFacets, paginate } from './src/adapters/kysely/index.ts'`,
        resolveDir: '.',
      },
      external: ['kysely'],
      bundle: true,
      format: 'esm',
      metafile: true,
      write: false,
    })
    const files = Object.keys(Object.values(metafile.outputs)[0].inputs)
    expect(files).toContain('src/adapters/kysely/runner.ts')
    expect(
      files.filter((file) =>
        /^src\/(schema|grids|openapi|adapters\/(drizzle|prisma|kysely\/check))/.test(file),
      ),
    ).toEqual([])
  },
)

test('a minimal model is under 83 KB gzipped, with its dependencies', SLOW, async () => {
  const { outputFiles } = await build({
    stdin: {
      contents: `import { defineFilter, f } from './src/index.ts'
        export const { parse } = defineFilter({ fields: { title: f.string(), pages: f.int() } })`,
      resolveDir: '.',
    },
    bundle: true,
    minify: true,
    format: 'esm',
    write: false,
  })
  expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(83_000)
})

test('only the import paths that bind parameters include qs', SLOW, async () => {
  const { exports, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'))
  const { metafile } = await build({
    entryPoints: Object.values(exports).flatMap(
      (target) => target.default?.replace('dist/', 'src/').replace(/js$/, 'ts') ?? [],
    ),
    external: Object.keys(peerDependencies),
    bundle: true,
    format: 'esm',
    metafile: true,
    outdir: 'dist',
    write: false,
  })
  const withQs = Object.values(metafile.outputs)
    .filter(({ inputs }) => Object.keys(inputs).some((file) => file.includes('node_modules/qs/')))
    .map(({ entryPoint }) => entryPoint)
  expect(withQs.sort()).toEqual(['src/grids/index.ts', 'src/index.ts', 'src/input/index.ts'])
})
