import { resolve } from 'node:path'
import { TestFilterError } from '#core'
import { plural, printable, printSelector, realPath, relativePath } from '#core/commands'
import { holdingOf } from '../../editing/add-rules.js'
import { readForEdit } from '../../editing/file-edit.js'
import { EXIT, type Answer, type Invocation } from '../../invocation.js'
import { asText, jsonLines, notesOf } from '../../output.js'
import { runOnce } from '../../run-once.js'
import { adviceOnRuleFile } from './advice.js'
import { baselineOf } from './baseline.js'

const DEFAULT_FILE = 'known-issues.txt'

export async function perform(invocation: Invocation): Promise<Answer> {
  const { operand, as = 'exclude', json } = invocation
  const given = operand ? resolve(operand) : undefined
  // The wrong file is refused now, not after the whole suite has run.
  if (given) holdingOf(given, readForEdit(given).text)
  const ruleFile = given ?? DEFAULT_FILE
  const { conclusion, verdict } = await runOnce(invocation, {
    ruleFile,
    env: { TESTFILTER_EXCLUDED: '' },
  })
  const { failure, policy } = conclusion
  if (failure?.kind === 'nothing-left') throw new TestFilterError(failure.message)

  const file = realPath(resolve(policy.settings.root, ruleFile))
  const { rules, edit, notes } = baselineOf(conclusion, verdict, file, as)
  const name = relativePath(realPath(process.cwd()), file)
  const advice =
    edit || readForEdit(file).text ? adviceOnRuleFile(policy.settings, file) : undefined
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
      ...notesOf({ notes: [...conclusion.notes, ...notes] }),
      ...(advice ? [advice] : []),
    ]),
  }
}
