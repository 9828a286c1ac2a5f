// What a bisection prints, for people or as JSON.
import { existsSync } from 'node:fs'
import { join, relative } from 'node:path'
import type { RunRecord } from '#core'
import { describe, formatOf, plural, printable, quote, reportedNode } from '#core/commands'
import { readForEdit } from '../../editing/file-edit.js'
import { EXIT, INTERRUPTED, type CommandResult, type Invocation } from '../invocation.js'
import { asText, jsonLines, noteLines } from '../../terminal/output.js'
import { adapterOf, forSomeFiles } from '../../runs/runner-call.js'
import type { Bisection } from './bisect.js'
import type { Advice } from './remedies.js'
import { commandFor, isAmbiguous } from './reproduce.js'
import { candidateName, type Candidate } from './candidates.js'

/** Of an interrupted search. A longer list is given by its files. */
const MOST_LISTED = 20

const CODES = {
  polluted: EXIT.ok,
  dependent: EXIT.ok,
  independent: EXIT.no,
  inconclusive: EXIT.no,
  interrupted: INTERRUPTED,
} as const

const LEADS: Record<Advice['kind'], string> = {
  'fixed-order': 'To keep the tests of that file in their declared order',
  culprit: 'To avoid it',
  scope: 'The cause is a hook or the top level around that test, or more tests there. To avoid it',
  target: 'To leave out the test that fails',
}

/** The verdict, a command that shows it, and the advice. */
export function bisectResult(
  bisection: Bisection,
  runs: number,
  call: Invocation,
  json: boolean | undefined,
): CommandResult {
  const { verdict, record, target, tests, advice, lines } = bisection
  const nodeOf = (each: Candidate): object => ({
    ...reportedNode(describe(each.file, each.test)),
    line: lines?.get(each),
  })
  const isShownAlone =
    verdict === 'dependent' || (verdict === 'interrupted' && bisection.inRun === 'passed')
  const command = commandWith(isShownAlone ? [] : tests, bisection, call)
  const data = json
    ? jsonLines({
        verdict,
        target: nodeOf(target),
        tests: tests.map(nodeOf),
        runs,
        command,
        rule: advice && advice.kind !== 'fixed-order' ? `!${advice.selector}` : undefined,
        assignTags:
          advice?.kind === 'fixed-order' ? { 'fixed-order': [advice.selector] } : undefined,
        seed: record.settings.seed,
      })
    : asText([
        ...verdictLines(bisection, runs),
        '',
        advice ? 'To see it fail:' : 'To run it again:',
        `  ${command}`,
        ...(verdict === 'dependent'
          ? ['To see it pass:', `  ${commandWith(tests, bisection, call)}`]
          : []),
        ...(advice ? ['', ...adviceLines(advice, record)] : []),
      ])
  return { code: CODES[verdict], data, messages: asText(noteLines(notesOn(bisection))) }
}

function commandWith(tests: readonly Candidate[], bisection: Bisection, call: Invocation): string {
  const { target, lines } = bisection
  const later = new Set(bisection.later)
  const ordered = [
    ...tests.filter((each) => !later.has(each)),
    target,
    ...tests.filter((each) => later.has(each)),
  ]
  const isLong = bisection.verdict === 'interrupted' && tests.length > MOST_LISTED
  const selectorOf = (each: Candidate): string => {
    const line = lines?.get(each)
    if (line !== undefined) return `${describe(each.file).selector}:${line}`
    return describe(each.file, isLong && each.file !== target.file ? undefined : each.test).selector
  }
  // A culprit that fails must not end the run, if the runner's config bails out.
  const bail = tests.some(({ test }) => test?.outcome?.status === 'failed')
    ? [adapterOf(call).flags.noBail]
    : []
  const runnerArgs = [...forSomeFiles(call).runnerArgs, ...bail]
  return commandFor(ordered.map(selectorOf), { ...call, runnerArgs })
}

function verdictLines({ verdict, target, tests, inRun }: Bisection, runs: number): string[] {
  const shown = verdict === 'interrupted' ? tests.slice(0, MOST_LISTED) : tests
  const list = shown.map((each) => `  ${candidateName(each)}`)
  if (shown.length < tests.length)
    list.push(`  and ${plural(tests.length - shown.length, 'other')}`)
  const does = inRun === 'failed' ? 'fails' : 'passes'
  const these = tests.length === 1 ? 'this test' : 'these tests together'
  const details = {
    polluted: [`It passes alone, and fails after ${these}:`, ...list],
    dependent: [`It fails alone, and passes after ${these}:`, ...list],
    independent: [`It ${does} in the whole run, and alone too.`],
    inconclusive: [
      'It gave different results for the same tests.',
      'It is flaky, or one run leaves state behind for the next: clear that in a global setup.',
    ],
    interrupted: [`It ${does} with ${plural(tests.length, 'test')}, the fewest so far:`, ...list],
  }
  return [`${verdict}: ${candidateName(target)} (${plural(runs, 'run')})`, ...details[verdict]]
}

function adviceLines({ kind, selector }: Advice, { root, settings }: RunRecord): string[] {
  const file = settings.config ?? join(root, '.testfilterrc')
  const text = existsSync(file) ? readForEdit(file).text : ''
  const format = formatOf(file, text)
  const say = (line: string, key?: string): string[] => [
    `${LEADS[kind]}, add to ${key ? `"${key}" in ` : ''}${printable(relative('.', file))}:`,
    `  ${line}`,
  ]
  if (kind !== 'fixed-order') {
    const takesLines = format === 'lines' || (format === 'yaml' && !/\.ya?ml$/i.test(file))
    return takesLines ? say(`!${selector}`) : say(quote(`!${selector}`), 'rules')
  }
  const keyOf = (key: string): string => (['json', 'script'].includes(format) ? quote(key) : key)
  const entry = `${keyOf('fixed-order')}: [${quote(selector)}]`
  return text.includes('assignTags')
    ? say(entry, 'assignTags')
    : say(`${keyOf('assignTags')}: { ${entry} }`)
}

function notesOn({ verdict, record, target, tests, inRun, advice, lines }: Bisection): string[] {
  const { seed } = record.settings
  const isVague = (each: Candidate): boolean => isAmbiguous(each) && lines?.get(each) === undefined
  const notes: [holds: unknown, text: string][] = [
    [seed, `the order was random:${seed}`],
    [
      verdict === 'polluted' && advice?.kind === 'target' && !isAmbiguous(target),
      'leaving out what was found is no cure: the cause may be a hook or the top level around it, or other tests do the same',
    ],
    [
      advice?.isPartlyTried,
      'to save time, this was tried only with the files named here; if the test still fails, bisect again',
    ],
    [[...tests, target].some(isVague), 'the command also runs the other tests of the same name'],
    [
      verdict === 'independent' && inRun === 'failed',
      'if it passes in another order, bisect in that order; if on a fresh checkout, remove what earlier runs have left on disk',
    ],
    [
      verdict === 'independent' && inRun === 'passed' && !record.settings.ordersFiles,
      'the runner starts with the files that failed last time, so this order may not be the one that failed; choose one with --order',
    ],
  ]
  return [...record.notes, ...notes.flatMap(([holds, text]) => (holds ? text : []))]
}
