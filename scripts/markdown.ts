export interface CodeBlock {
  /** The text after the opening fence, such as `ts`. */
  language: string
  code: string
}

export function parseCodeBlocks(markdown: string): CodeBlock[] {
  return Array.from(markdown.matchAll(/^```([^\n]*)\n(.*?)^```/gms), ([, language = '', code = '']) => ({
    language,
    code,
  }))
}

/** Like `parseCodeBlocks`, but appends each `ts` block that has no imports to the previous `ts` block. */
export function parseGuideBlocks(markdown: string): CodeBlock[] {
  const blocks: CodeBlock[] = []
  for (const block of parseCodeBlocks(markdown)) {
    const previous = blocks.findLast(({ language }) => language === 'ts')
    if (previous && block.language === 'ts' && !/^import /m.test(block.code)) previous.code += block.code
    else blocks.push(block)
  }
  return blocks
}
