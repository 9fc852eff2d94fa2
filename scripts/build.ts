// Compiles the source twice: to ES modules in dist, and to CommonJS in dist/cjs.
import { execFileSync } from 'node:child_process'
import { rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const tsc = createRequire(import.meta.url).resolve('typescript/lib/tsc.js')
const AS_COMMONJS =
  '--module commonjs --moduleResolution bundler --verbatimModuleSyntax false --noCheck --outDir dist/cjs'

rmSync('dist', { recursive: true, force: true })
for (const flags of [[], AS_COMMONJS.split(' ')])
  execFileSync(process.execPath, [tsc, '-p', 'tsconfig.build.json', ...flags], { stdio: 'inherit' })
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n')
