import { EXIT, type CommandResult } from './invocation.js'

/** Writes the files, then prints. Gives the exit code. */
export async function writeAndPrint({
  code,
  data = [],
  messages = [],
  edits = [],
}: CommandResult): Promise<number> {
  try {
    if (edits.length > 0) (await import('../editing/file-edit.js')).writeEdits(edits)
  } catch (error) {
    print(process.stderr, [`testfilter: ${(error as Error).message}`])
    return EXIT.error
  }
  print(process.stdout, data)
  print(process.stderr, messages)
  return code
}

function print(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  if (lines.length > 0) stream.write(`${lines.join('\n')}\n`)
}
