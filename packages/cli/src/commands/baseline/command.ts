import { resolve } from 'node:path'
import { TestFilterError } from '#core'
import { notesOf, plural, printable, printSelector, realPath, relativePath } from '#core/commands'
import { holdingOf } from '../../editing/add-rules.js'
import { readForEdit } from '../../editing/file-edit.js'
import { EXIT, type Answer, type Invocation } from '../../invocation.js'
import { asText, jsonLines, noteLines } from '../../output.js'
import { runOnce } from '../../run-once.js'
import { adviceOnRuleFile } from './advice.js'
import { baselineOf } from './baseline.js'

const DEFAULT_FILE = 'known-issues.txt'

export async function perform(
  invocation: Invocation<{ as: 'exclude' | 'failing' }>,
): Promise<Answer> {
  const [operand] = invocation.operands
  const { as, json } = invocation.flags
  const given = operand ? resolve(operand) : undefined
  // The wrong file is refused now, not after the whole suite has run.
  if (given) holdingOf(given, readForEdit(given).text)
  const ruleFile = given ?? DEFAULT_FILE
  const record = await runOnce(invocation, {
    overrides: { ruleFile, env: { TESTFILTER_EXCLUDED: '' } },
  })
  const { failure, root } = record
  if (failure?.kind === 'nothing-left') throw new TestFilterError(failure.message)

  const file = realPath(resolve(root, ruleFile))
  const { rules, edit, notes } = baselineOf(record, file, as)
  const name = relativePath(realPath(process.cwd()), file)
  const advice = edit || readForEdit(file).text ? adviceOnRuleFile(record, file) : undefined
  const reported = rules.map(({ effect, path, titles, ...rest }) => ({
    effect,
    selector: printSelector(path, titles),
    ...rest,
  }))
  const done = rules.length > 0 ? `added ${plural(rules.length, 'rule')}` : 'nothing to add'
  return {
    code: EXIT.ok,
    edits: edit ? [edit] : [],
    data: json ? jsonLines({ file: name, added: reported, notes }) : [],
    messages: asText([
      `testfilter: ${done} to ${printable(name)}`,
      ...noteLines([...notesOf(record), ...notes]),
      ...(advice ? [advice] : []),
    ]),
  }
}
