import { basename } from 'node:path'
import { formatOf, printable, quote, relativePath, type RunRecord } from '#core/commands'
import { holdingOf } from '../../editing/add-rules.js'
import { readForEdit } from '../../editing/file-edit.js'
import { ListDocument } from '../../editing/list-document.js'

/** How to make runs read a rule file, or nothing if they do already. */
export function adviceOnRuleFile(
  { root, settings: { config, local, ruleFiles } }: RunRecord,
  file: string,
): string | undefined {
  if ([...ruleFiles, config, local].includes(file)) return undefined
  const path = relativePath(root, file)
  // Runs find a config by its name.
  if (config === undefined && path === '.testfilterrc') return undefined
  const entry = /^\w[\w./-]*$/.test(path) ? path : quote(path)
  const heading = `Runs do not read ${printable(path)} yet.`
  if (config === undefined)
    return `${heading} Create .testfilterrc with this line:\n  ruleFiles: [${entry}]`

  const name = printable(basename(config))
  const { text } = readForEdit(config)
  const format = formatOf(config, text)
  const isList =
    (format === 'yaml' || format === 'json') && new ListDocument(text, format).listAt([])
  if (isList || (format === 'lines' && holdingOf(config, text) === 'lines')) {
    return (
      `${heading} ${name} holds only rules, so it cannot name a file. ` +
      `Move them to a file such as rules.txt, and put this line in their place:\n` +
      `  ruleFiles: [rules.txt, ${entry}]`
    )
  }
  if (ruleFiles.length > 0) return `${heading} Add it to "ruleFiles" in ${name}.`
  const where = name === 'package.json' ? 'the "testfilter" key of package.json' : name
  const lines = {
    lines: `ruleFiles: [${entry}]`,
    yaml: `ruleFiles: [${entry}]`,
    json: `"ruleFiles": [${quote(path)}]`,
    script: `ruleFiles: [${quote(path)}],`,
  }
  return `${heading} Add this to ${where}:\n  ${lines[format]}`
}
