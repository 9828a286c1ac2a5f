import { EXIT, type Answer } from './invocation.js'

/** Writes the files, then prints. Gives the exit code. */
export async function deliver({
  code,
  data = [],
  messages = [],
  edits = [],
}: Answer): Promise<number> {
  for (const { file, content } of edits) {
    const { writeAtomically } = await import('#core/commands')
    try {
      writeAtomically(file, content)
    } catch (error) {
      print(process.stderr, [`testfilter: cannot write ${file}: ${(error as Error).message}`])
      return EXIT.error
    }
  }
  print(process.stdout, data)
  print(process.stderr, messages)
  return code
}

function print(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  if (lines.length > 0) stream.write(`${lines.join('\n')}\n`)
}
