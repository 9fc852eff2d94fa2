// Compiles the source twice: to ES modules in dist, and to CommonJS in dist/cjs.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname } from 'node:path'
import { buildSync } from 'esbuild'

interface Manifest {
  readonly exports: Readonly<Record<string, string | { readonly default: string }>>
  readonly bin: Readonly<Record<string, string>>
}

const TSCONFIG = 'tsconfig.build.json'
const AS_COMMONJS =
  '--module commonjs --moduleResolution bundler --verbatimModuleSyntax false --noCheck --outDir dist/cjs'

/** An import of a chunk for its side effects. There are none, and a user's bundler warns about the import. */
const BARE_CHUNK_IMPORT = /^import "[./]+(?:chunks\/)?\w+\.js";\n/gm

function runTsc(flags: string): void {
  const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js')
  execFileSync(process.execPath, [tsc, '-p', TSCONFIG, ...flags.split(' ')], { stdio: 'inherit' })
}

/** The source file of each import path and each command in package.json. */
function listEntryPoints(): string[] {
  const { exports, bin }: Manifest = JSON.parse(readFileSync('package.json', 'utf8'))
  const modules = Object.values(exports).flatMap((target) =>
    typeof target === 'string' ? [] : target.default,
  )
  return [...modules, ...Object.values(bin)].map((file) => file.replace('dist/', 'src/').replace(/js$/, 'ts'))
}

/**
 * Node takes longer to find and link a small ES module than to run it, so our modules are joined into a few
 * files. Code that several entry points use goes into shared chunks, so that each module exists once.
 */
function bundleModules(): void {
  const { outputFiles } = buildSync({
    entryPoints: listEntryPoints(),
    tsconfig: TSCONFIG,
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'neutral',
    target: 'es2022',
    outbase: 'src',
    outdir: 'dist',
    chunkNames: 'chunks/[hash]',
    write: false,
  })
  for (const { path, text } of outputFiles) {
    mkdirSync(dirname(path), { recursive: true })
    writeFileSync(path, text.replace(BARE_CHUNK_IMPORT, ''), { mode: text.startsWith('#!') ? 0o755 : 0o644 })
  }
}

rmSync('dist', { recursive: true, force: true })
runTsc('--emitDeclarationOnly')
bundleModules()
runTsc(AS_COMMONJS)
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n')
