import { readdirSync, readFileSync } from 'node:fs'
import { resolve } from 'node:path'
import ts from 'typescript'

const AsyncFunction = (async () => {}).constructor

/** Files that an example imports from the reader's own project. */
const READER_FILES = { './filters/schema.js': resolve('prisma/generated-filters/schema.ts') }

const SECTIONS = readdirSync('docs', { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .flatMap((name) => readFileSync(`docs/${name}`, 'utf8').split(/^#+ /m))
  .map((text) => ({
    heading: text.split('\n', 1)[0],
    blocks: Array.from(text.matchAll(/^```ts\n(.*?)^```/gms), ([, code]) => code),
  }))

function findRecipe(heading) {
  const found = SECTIONS.filter((section) => section.heading === heading && section.blocks.length > 0)
  if (found.length !== 1)
    throw new Error(`Expected one recipe headed "${heading}", but found ${found.length}.`)
  return found[0].blocks.join('\n')
}

/** Compiles TypeScript, and imports the modules that it needs. The first import is slow, so call this in a hook. */
export async function loadCode(code) {
  const { outputText } = ts.transpileModule(code, {
    compilerOptions: { module: 'commonjs', target: 'es2022' },
  })
  const modules = {}
  for (const [, name] of outputText.matchAll(/require\("(.*?)"\)/g))
    modules[name] = { __esModule: true, ...(await import(READER_FILES[name] ?? name)) }
  return { outputText, modules }
}

/** Does the same for the recipes under these headings. */
export async function loadRecipes(...headings) {
  for (const heading of headings) await loadCode(findRecipe(heading))
}

/**
 * Runs the TypeScript blocks under a heading of the docs, as printed and in order. `given` holds the variables that
 * they take for granted. Returns the value of the variable that `result` names.
 */
export async function runRecipe(heading, given, result) {
  return runCode(findRecipe(heading), given, result)
}

/** Runs TypeScript with the variables in `given`, and returns the value of the variable that `result` names. */
export async function runCode(code, given, result) {
  const { outputText, modules } = await loadCode(code)
  const variables = { ...given, exports: {}, require: (name) => modules[name] }
  return new AsyncFunction(...Object.keys(variables), `${outputText}\nreturn ${result}`)(
    ...Object.values(variables),
  )
}
