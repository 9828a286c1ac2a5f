// Under `fallback`, one runner leaves to the other each file that it is sure to run just as fully.
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import type { Settings } from '../config/settings.js'
import { exactTitles, mayMatch } from '../model/possible-test.js'
import type { PossibleTest } from '../model/scanner.js'
import { namesError } from '../model/selectors/parse.js'
import { textOf } from '../model/selectors/segment.js'
import { groupBy } from '../platform/collections.js'
import { TestFilterError } from '../platform/errors.js'
import { readIfPossible } from '../platform/text.js'
import { ruleText, type Effect, type Rule } from '../rules/rule.js'
import type { Admission } from './admit.js'
import type { Gate } from './gates/gate.js'
import type { FileRecord, Terms } from './record.js'
import type { RuleLists } from './rule-lists.js'
import type { RunFile } from './run-file.js'
import type { AskOtherRunner, OtherRunner, RunOptions } from './run-options.js'
import type { FileRef, RunnerInfo, View } from './runner-info.js'

interface Parts {
  readonly settings: Settings
  readonly lists: RuleLists
  readonly gates: readonly Gate[]
  readonly admission: Admission
  readonly notes: Set<string>
}

const LIMITS: readonly Effect[] = ['exclude', 'failing', 'flaky']
const EXCEPTIONS: readonly Effect[] = ['include', 'passing']

const sourceOf = ({ file }: FileRef): string => readFileSync(file, 'utf8')

/** Only the commands know how to start a runner. They are loaded by their place in the package. */
const askByCommand: AskOtherRunner = async (...question) => {
  const entry = new URL('../../cli/dist/fallback.js', import.meta.url).href
  return ((await import(entry)) as { askOtherRunner: AskOtherRunner }).askOtherRunner(...question)
}

/** Asks once, when first called, about a plain run of the other runner. */
export function otherRunnerOf(
  { runner, runnerRoot, shard }: RunnerInfo,
  { askOtherRunner = askByCommand, overrides = {} }: RunOptions,
): () => Promise<OtherRunner> {
  const { ruleFile, fallbackRoot, drafts } = overrides
  const env = {
    ...overrides.env,
    TESTFILTER_EXCLUDED: '',
    TESTFILTER_FAILED: '',
    TESTFILTER_SCAN: '0',
  }
  let asked: Promise<OtherRunner> | undefined
  return async () => {
    const other = await (asked ??= askOtherRunner(runner, runnerRoot, {
      env,
      ruleFile,
      fallbackRoot,
      drafts,
    }))
    // A shard that alone kept every file would deal them in another way than the rest.
    if (shard && other.hasFailed)
      throw new TestFilterError(
        `testfilter: ${other.title} gave no list of its files, since ${other.doubt}`,
      )
    return other
  }
}

/**
 * How this runner would run a file, in a form that the other runner's terms can be compared with.
 */
export function termsOf(file: RunFile, parts: Parts): Terms {
  const causes = (effects: readonly Effect[]): [string, string][] =>
    rulesOn(file, parts, effects).map(([key, rule]) => [key, causeOf(rule)])
  return {
    limits: Object.fromEntries([...causes(LIMITS), ...gatesOn(file, parts)]),
    exceptions: Object.fromEntries(causes(EXCEPTIONS)),
  }
}

/** The gates beside the rules that have a say about a file, each as a key and in words. */
function gatesOn(file: RunFile, { settings, lists, gates }: Parts): [string, string][] {
  const { selection = [], assignTags } = settings
  return gates
    .filter((gate) => gate.by !== 'rules' && gate.by !== 'never' && gate.forFile(file))
    .map((gate) => {
      const basis =
        gate.by === 'selection'
          ? selection
              .filter((rule) => lists.selection.holds(rule, file.place.project))
              .map(ruleText)
          : [...assignTags].map(([rule, tag]) => [ruleText(rule), tag])
      return [JSON.stringify([gate.describe(), basis]), gate.describe()]
    })
}

/** The rules that reach a file, each under a key that leaves out its place and its `when`. */
function rulesOn(
  { place }: RunFile,
  { lists }: Parts,
  effects: readonly Effect[],
): [string, Rule][] {
  return (['rules', 'never'] as const).flatMap((list) =>
    lists[list]
      .forFile(place)
      .groups.flatMap(({ whole, titled }) => [...whole, ...titled])
      .filter(({ effect }) => effects.includes(effect))
      .map((rule): [string, Rule] => {
        const { effect, selector, layer, folder, count, error } = rule
        return [JSON.stringify([list, effect, selector.text, layer, folder, count, error]), rule]
      }),
  )
}

function causeOf(rule: Rule): string {
  const { reason, error, selector } = rule
  return (
    reason ??
    error ??
    (namesError(selector) ? textOf(selector.titles.at(-1) ?? '') : ruleText(rule))
  )
}

/** Gives each file an omission if it is left to the other runner, and else what holds it here. */
export async function leaveToOther(
  files: readonly RunFile[],
  { title, record, doubt }: OtherRunner,
  parts: Parts,
): Promise<void> {
  if (record && record.settings.fallback === record.facts.runner)
    throw new TestFilterError(
      `testfilter: the config that ${title} reads makes it the fallback too; keep one`,
    )
  const why =
    doubt ??
    (record && narrowingOf(record.view)) ??
    (record?.root === parts.settings.root ? undefined : 'it reads another testfilter config')
  if (why) parts.notes.add(`no file is left to ${title}, since ${why}`)
  // Checking a file's types runs none of its tests.
  const taken = groupBy(record?.files.filter(({ opaque }) => !opaque) ?? [], ({ path }) => path)
  const own = groupBy(
    files.filter(({ ref }) => !ref.opaque),
    ({ place }) => place.path,
  )
  await Promise.all(
    files.map(async (file) => {
      const there = file.ref.opaque ? undefined : taken.get(file.place.path)
      const causes =
        why || !there ? [why ?? `${title} does not take it`] : await holds(file, there, parts)
      if (causes.length === 0 && (own.get(file.place.path)?.length ?? 0) > (there?.length ?? 0))
        causes.push(`${title} runs it in fewer projects`)
      if (causes.length === 0) causes.push(...(await uncheckedThere(file.ref, parts)))
      if (causes.length > 0) file.learned.heldBy = [...new Set(causes)]
      else file.learned.omission = { by: 'fallback', reason: `left to ${title}` }
    }),
  )
}

/** What the other runner would pass without checking it. It writes snapshots of its own. */
async function uncheckedThere(ref: FileRef, { settings, admission }: Parts): Promise<string[]> {
  const own = settings.fallback
  // Vitest does not wait for it.
  if (own === 'jest' && /\bdone\b/.test(sourceOf(ref))) {
    const scanner = await admission.scannerOf(ref)
    if (!scanner || (await scanner.takesDone(ref.file))) return ['it has a parameter named done']
  }
  const snapshots = readIfPossible(join(ref.file, '../__snapshots__', `${basename(ref.file)}.snap`))
  return snapshots?.slice(0, 20).toLowerCase().startsWith(`// ${own} snapshot`)
    ? ['it has a snapshot file']
    : []
}

function narrowingOf({ followsHistory, narrowsTests, shard }: View): string | undefined {
  if (followsHistory) return 'it picks files by what has changed or failed'
  if (narrowsTests) return 'it picks tests by name or tag'
  return shard && 'it runs only one shard'
}

/** Why a test that runs here might not run there, or might be allowed to fail. */
async function holds(file: RunFile, there: readonly FileRecord[], parts: Parts): Promise<string[]> {
  const here = termsOf(file, parts)
  // This run may take what the rules exclude, and then that is no limit here.
  const shared = parts.settings.excluded ? {} : here.limits
  const lacking = (some: Terms['limits'], others: Terms['limits']): string[] =>
    Object.entries(some).flatMap(([key, cause]) => (Object.hasOwn(others, key) ? [] : cause))
  const causes = there.flatMap(({ terms, omission }) => {
    const { limits = {}, exceptions = {} } = terms ?? {}
    const unlike = [...lacking(limits, shared), ...lacking(here.exceptions, exceptions)]
    return unlike.length === 0 && omission ? omission.reason : unlike
  })
  if (causes.length > 0) return causes
  if (parts.settings.excluded) return Object.values(here.limits)
  const isThere = ([key]: [string, unknown]): boolean =>
    there.some(({ terms }) => terms?.limits[key] !== undefined)
  const limits = rulesOn(file, parts, LIMITS).filter(isThere)
  const rules = [...limits, ...rulesOn(file, parts, EXCEPTIONS)].map(([, rule]) => rule)
  const gates = gatesOn(file, parts).filter(isThere)
  return mayJudgeUnalike(
    rules,
    gates.map(([, text]) => text),
    file,
    parts.admission,
  )
}

/**
 * A rule or gate that both runners have may still judge a test differently on each: by a load error,
 * a title that comes from a table, a tag in such a title, or a tag that only one runner reads.
 */
async function mayJudgeUnalike(
  rules: readonly Rule[],
  gates: readonly string[],
  { ref, tags }: RunFile,
  admission: Admission,
): Promise<string[]> {
  const titled = rules.filter(({ selector }) => selector.titles.length > 0)
  if (titled.length + gates.length === 0) return []
  const tests: PossibleTest[] = []
  const verdict = await (
    await admission.scannerOf(ref)
  )?.scan(ref.file, (test) => {
    tests.push(test)
    return false
  })
  const isUnread = verdict?.load !== false && /\.(?:each|for)\b/.test(sourceOf(ref))
  const vague = tests.filter((test) => !exactTitles(test))
  const unsure = titled.filter(
    ({ selector }) =>
      isUnread || namesError(selector) || vague.some((test) => mayMatch(selector.titles, test)),
  )
  const isOpen =
    isUnread || vague.length > 0 || tests.some((test) => tags?.ofPossible(test).mayHaveMore)
  return [...unsure.map(causeOf), ...(isOpen ? gates : [])]
}
