// `testfilter list`: prints the tests that would run, or those that are left out.
import type { Description } from '#core'
import {
  printable,
  reportedNode,
  reportedRule,
  seedText,
  warningTexts,
  warningsOf,
  notesOf,
} from '#core/commands'
import { EXIT, type CommandResult, type Invocation } from '../invocation.js'
import { asText, jsonLines, noteLines, paintFor, type Paint } from '../../terminal/output.js'
import { runOnce } from '../../runs/run-once.js'
import { listLeftOut, listRunning, type Listing } from './listing.js'

interface Flags {
  tree?: boolean
  excluded?: string | true
}

export async function perform(invocation: Invocation<Flags>): Promise<CommandResult> {
  const { json, tree, excluded } = invocation.flags
  const isMode = excluded === 'too' || excluded === 'only'
  const listsExcluded = excluded !== undefined && !isMode
  // In `list --excluded src`, the word after the flag is a rule.
  const selection =
    listsExcluded && excluded !== true ? [excluded, ...invocation.operands] : invocation.selection
  const env = {
    ...(isMode && { TESTFILTER_EXCLUDED: excluded }),
    // The scan would name whole files, where it is the tests in them that are left out.
    ...(listsExcluded && { TESTFILTER_SCAN: invocation.env.TESTFILTER_SCAN ?? '0' }),
  }
  const record = await runOnce(invocation, { mode: 'list', overrides: { env, selection } })
  const { failure, settings } = record
  const listing = listsExcluded ? listLeftOut(record, selection !== undefined) : listRunning(record)
  const leaves = listing.files.flatMap(leavesOf)
  const data = json
    ? jsonLines({ tests: leaves.map((leaf) => reported(leaf, listing)) })
    : tree
      ? asText(
          listing.files.flatMap((file) => treeLines(file, listing, paintFor(invocation.colour))),
        )
      : leaves.map(({ selector }) => selector)

  const isEmpty = failure?.kind === 'nothing-left' && !listsExcluded
  const messages = [
    ...(settings.seed === undefined ? [] : [`testfilter: ${seedText(settings.seed)}`]),
    ...noteLines(notesOf(record)),
    ...warningsOf(record)
      .filter(({ kind }) => kind === 'stale-selection' && !isEmpty)
      .map(warningTexts(record.files))
      .map((text) => `warning: ${text}`),
    ...(isEmpty ? `testfilter: ${failure.message}`.split('\n').map(printable) : []),
  ]
  return { code: isEmpty ? EXIT.no : EXIT.ok, data, messages: asText(messages) }
}

/** A file without children stands for its tests. */
function leavesOf(node: Description): Description[] {
  return node.children.length === 0 ? [node] : node.children.flatMap(leavesOf)
}

function reported(leaf: Description, { omissions }: Listing): object {
  const { by, reason, rule } = omissions.get(leaf) ?? {}
  return { ...reportedNode(leaf), tags: leaf.tags, by, reason, rule: rule && reportedRule(rule) }
}

function treeLines(node: Description, listing: Listing, paint: Paint): string[] {
  const { kind, path, titles, project, children } = node
  const name = printable(titles.at(-1) ?? (project ? `${path} [${project}]` : path))
  const reason = listing.omissions.get(node)?.reason
  const line = [kind === 'error' ? paint('red', name) : name, reason && paint('dim', `# ${reason}`)]
  return [
    '  '.repeat(titles.length) + line.filter(Boolean).join('  '),
    ...children.flatMap((child) => treeLines(child, listing, paint)),
  ]
}
