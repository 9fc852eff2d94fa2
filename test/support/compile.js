import { resolve } from 'node:path'
import ts from 'typescript'

/** Type-checks some source as a file of `test/types`, and gives the first line of each error. */
export function firstLinesOf(source) {
  const { options } = ts.parseJsonConfigFileContent(
    { extends: './tsconfig.json', files: ['src/index.ts'], include: [] },
    ts.sys,
    resolve('.'),
  )
  const file = resolve('test/types/inline.ts')
  const host = ts.createCompilerHost(options)
  const { readFile } = host
  host.readFile = (name) => (resolve(name) === file ? source : readFile(name))
  const program = ts.createProgram([file], options, host)
  const parsed = program.getSourceFile(file)
  return [...program.getSyntacticDiagnostics(parsed), ...program.getSemanticDiagnostics(parsed)].map(
    ({ messageText }) => messageText.messageText ?? messageText,
  )
}
