import { resolve } from 'node:path'
import ts from 'typescript'

const FILE = resolve('test/types/inline.ts')

const { options } = ts.parseJsonConfigFileContent(
  { extends: './tsconfig.json', files: ['src/index.ts'], include: [] },
  ts.sys,
  resolve('.'),
)

/** Keeps every other file parsed between checks. */
const registry = ts.createDocumentRegistry()
let version = 0

/** A language service that sees some source as a file of `test/types`. */
function createService(source) {
  const own = String(++version)
  const readFile = (name) => (resolve(name) === FILE ? source : ts.sys.readFile(name))
  const host = {
    ...ts.sys,
    readFile,
    useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => [FILE],
    getScriptVersion: (name) => (resolve(name) === FILE ? own : '0'),
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFile(name) ?? ''),
  }
  return ts.createLanguageService(host, registry)
}

function check(source) {
  const program = createService(source).getProgram()
  const parsed = program.getSourceFile(FILE)
  const errors = [...program.getSyntacticDiagnostics(parsed), ...program.getSemanticDiagnostics(parsed)].map(
    ({ messageText }) => messageText.messageText ?? messageText,
  )
  return { errors, instantiations: program.getInstantiationCount() }
}

/** Type-checks some source, and gives the first line of each error. */
export function firstLinesOf(source) {
  return check(source).errors
}

/** The type instantiations that checking some valid source takes. The library's own source is not checked. */
export function countInstantiations(source) {
  const { errors, instantiations } = check(source)
  if (errors.length > 0) throw new Error(errors.join('\n'))
  return instantiations
}

/** The names that an editor offers at each comment that holds only `|`. */
export function completionsIn(source) {
  const parts = source.split('/*|*/')
  const service = createService(parts.join(''))
  return parts.slice(1).map((_, at) => {
    const position = parts.slice(0, at + 1).join('').length
    return service.getCompletionsAtPosition(FILE, position, {})?.entries.map(({ name }) => name)
  })
}
