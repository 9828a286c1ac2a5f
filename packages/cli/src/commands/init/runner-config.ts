// Puts our line in the config that a runner loads, and asks the runner whether that worked.
import { basename, join } from 'node:path'
import type { Adapter } from '#core'
import { messageOf, printable, relativePath } from '#core/commands'
import { Draft } from '../../editing/draft.js'
import { writeEdits } from '../../editing/file-edit.js'
import { linesOf } from '../../editing/splice.js'
import { inspect } from '../../runs/inspect.js'
import { scriptFor } from '../../runs/test-script.js'
import type { Invocation } from '../invocation.js'

/** Adds the edit to `draft`, once the runner has shown that it works. */
export async function setUpRunner(
  adapter: Adapter,
  folder: string,
  { script: scriptName, flags }: Invocation<{ edit: boolean }>,
  draft: Draft,
): Promise<{ lines: readonly string[]; isSetUp?: boolean }> {
  const { name: runner, title, setUp } = adapter
  const script = scriptName === false ? undefined : scriptFor(runner, folder, scriptName)
  const call = {
    ...script?.call,
    runner,
    runnerArgs: script?.call?.args ?? [],
    env: {},
    variables: script?.call && { ...script.call.lifecycle, ...script.call.variables },
    cwd: folder,
  }
  const before = script?.doubt
    ? `the "${script.name}" script may give it any, since ${script.doubt}; see --script and --no-script`
    : await inspect(call)
  if (typeof before === 'string')
    return {
      lines: [printable(`Cannot tell which config ${title} loads: ${before}`), ...setUp.advice],
    }

  const file = before.file ?? join(folder, setUp.newConfig.name)
  const name = shownPath(file)
  const advice = [...setUp.advice, ...(before.advice ?? [])].map(printable)
  if (before.isSetUp) return { isSetUp: true, lines: [`${name} has testfilter in it already.`] }
  if (!flags.edit) return { lines: advice }
  try {
    if (name.split('/').includes('node_modules')) throw new Error('it belongs to a package')
    const content = draft.read(file)
    const text = before.file
      ? (await import('./insertion.js')).withOurLine(adapter, basename(file), content.text)
      : setUp.newConfig.text
    const trial = new Draft()
    trial.write(file, text)
    const after = await withDraft(trial, () => inspect(call))
    if (typeof after === 'string') throw new Error(`${title} then does not start: ${after}`)
    if (!after.isSetUp) throw new Error(`the line has no effect there on what ${title} loads`)
    const lost = before.others.find((each) => !after.others.includes(each))
    if (lost !== undefined) throw new Error(`the line would displace ${lost}`)
    draft.write(file, text)
    const verb = before.file ? 'Changed' : 'Created'
    return { isSetUp: true, lines: [`${verb} ${name}:`, ...changeOf(content.text, text)] }
  } catch (error) {
    const what = before.file ? 'left as it is' : 'not created'
    return { lines: [printable(`${name} is ${what}, because ${messageOf(error)}.`), ...advice] }
  }
}

/** The draft is on disk only during `work`, even if a signal ends this process. */
async function withDraft<T>(draft: Draft, work: () => Promise<T>): Promise<T> {
  const edits = writeEdits(draft.edits)
  const undo = (): void => void writeEdits(edits)
  process.once('exit', undo)
  try {
    return await work()
  } finally {
    process.off('exit', undo)
    undo()
  }
}

export function shownPath(file: string): string {
  return printable(relativePath(process.cwd(), file))
}

/** The lines that are new, or have gained something. */
function changeOf(before: string, after: string): string[] {
  const old = linesOf(before)
  const lines = linesOf(after).filter((line) => !old.includes(line))
  return lines.map((line) => printable(`+ ${line.trimEnd().replaceAll('\t', '  ')}`))
}
