// Checks that JSON has the shape of a report. Fields that it does not know may be later additions.
// Not valibot, which takes five times as long over 100,000 tests.
import { EFFECTS } from '#core/commands'
import { ADAPTERS } from '../../runs/adapters.js'

/** Gives the way to the first part that does not fit, such as ".files[2].path". */
type Check = (value: unknown) => string | undefined

const is =
  (fits: (value: unknown) => boolean): Check =>
  (value) =>
    fits(value) ? undefined : ''
const text = is((value) => typeof value === 'string')
const flag = is((value) => typeof value === 'boolean')
const amount = is((value) => Number.isFinite(value))
const ordinal = is((value) => Number.isInteger(value) && (value as number) > 0)
const oneOf = (words: string): Check => {
  const choices = new Set<unknown>(words.split(' '))
  return is((value) => choices.has(value))
}
const orNull =
  (check: Check): Check =>
  (value) =>
    value === null ? undefined : check(value)

const list =
  (check: Check): Check =>
  (value) => {
    if (!Array.isArray(value)) return ''
    const at = value.findIndex((entry) => check(entry) !== undefined)
    return at < 0 ? undefined : `[${at}]${check(value[at])}`
  }

function object(needed: Record<string, Check>, optional: Record<string, Check> = {}): Check {
  const neededKeys = Object.keys(needed)
  const checks = new Map(Object.entries({ ...needed, ...optional }))
  return (value) => {
    if (typeof value !== 'object' || !value || Array.isArray(value)) return ''
    const missing = neededKeys.find((key) => !(key in value))
    if (missing !== undefined) return `.${missing}`
    for (const key in value) {
      const way = checks.get(key)?.((value as Record<string, unknown>)[key])
      if (way !== undefined) return `.${key}${way}`
    }
    return undefined
  }
}

const dictionary =
  (check: Check): Check =>
  (value) =>
    object({})(value) ?? list(check)(Object.values(value as object))
const texts = list(text)
const by = oneOf('selection never rules tags failed-only filter requires scan fallback')
const ruleNeeds = { text, effect: oneOf(EFFECTS.join(' ')), file: text }
const ruleMay = { line: amount, reason: text, issue: text, owner: text, expires: text }
const rule = object(ruleNeeds, ruleMay)
const nodeNeeds = { kind: text, path: text, titles: texts }
const nodeMay = { project: text, cause: text }

export const checkFirstReleaseShape: Check = object({
  runner: oneOf(ADAPTERS.map(({ name }) => name).join(' ')),
  config: orNull(text),
  local: orNull(text),
  profile: orNull(text),
  seed: orNull(text),
  leftOut: list(object({ ...nodeNeeds, by, reason: text }, { ...nodeMay, rule })),
  known: list(object({ ...nodeNeeds, message: text, rule }, nodeMay)),
  errors: list(object(nodeNeeds, nodeMay)),
  warnings: list(object({ kind: text, rule })),
  notes: texts,
  failure: orNull(text),
})

const wildcard = object({ text, pieces: texts }, { isGlob: flag })
const segments = list(orNull((value) => (typeof value === 'string' ? undefined : wildcard(value))))
const paths = list(object({ segments, folderOnly: flag }))

const listedRule = object(
  {
    ...ruleNeeds,
    list: oneOf('rules never selection focus'),
    state: oneOf('matched stale other-shard unknown inactive dormant'),
    layer: amount,
  },
  {
    ...ruleMay,
    when: text,
    error: text,
    count: ordinal,
    timeout: amount,
    times: amount,
    group: text,
    folder: text,
    heldIn: orNull(text),
    readAs: text,
    projects: texts,
    keyPath: list((step) => (typeof step === 'string' ? undefined : amount(step))),
    meaning: object({ paths, titles: segments }, { position: object({ paths, line: amount }) }),
  },
)

/** The fields that the first release did not write. */
export function checkLaterShape(report: object): string | undefined {
  const { rules, reasons, shard } = report as Record<string, Record<string, number> | undefined>
  const placeIn = (items: unknown): Check =>
    is((at) => Array.isArray(items) && Number.isInteger(at) && items[at as number] !== undefined)
  const [ruleAt, leftOut] = [placeIn(rules), placeIn(reasons)]
  const test = object(
    { titles: texts },
    {
      status: oneOf('passed failed skipped'),
      duration: amount,
      error: text,
      errors: texts,
      known: text,
      unmet: oneOf('passed other-error'),
      inHook: flag,
      tries: amount,
      usualTimeout: amount,
      cause: text,
      leftOut,
      idle: flag,
      moot: flag,
      expectation: ruleAt,
      slow: ruleAt,
      retry: ruleAt,
      tags: texts,
      aliases: list(texts),
      suites: list(amount),
    },
  )
  const file = object(
    { path: text },
    {
      project: text,
      projectRoot: text,
      scheduled: flag,
      leftOut,
      duration: amount,
      importDuration: amount,
      doubt: object({ file: text, text }, { line: amount, package: text }),
      faults: list(object({ titles: texts, message: text }, { kind: text })),
      collected: flag,
      heldBy: texts,
      opaque: text,
      unwanted: flag,
      tags: texts,
      possible: list(object({ titles: list(orNull(texts)), tags: orNull(texts) })),
      suites: list(object({ titles: texts, tags: texts })),
      tests: list(test),
    },
  )
  const index: Check = (at) =>
    ordinal(at) ?? ((at as number) > (shard?.count ?? 0) ? '' : undefined)
  const projectConfig = object({ folder: text, ruleFiles: texts }, { config: text, local: text })
  return object({
    failureKind: orNull(oneOf('error nothing-left strict count')),
    package: orNull(text),
    facts: object(
      { runnerVersion: text, platform: text, arch: text, node: text, ci: flag, day: text },
      { matrix: dictionary(text) },
    ),
    shard: orNull(object({ index, count: ordinal }, { dealing: text })),
    view: object({ seesAllFiles: flag }, { narrowsTests: flag, allowsEmpty: flag }),
    settings: object(
      { strict: flag, ruleFiles: texts, projectConfigs: list(projectConfig) },
      {
        profiles: dictionary(texts),
        excluded: text,
        requested: texts,
        tags: text,
        ordersFiles: flag,
        failedOnly: flag,
        hadFailures: flag,
        fallback: text,
      },
    ),
    gates: list(object({ by, text })),
    ending: object({ success: flag, errors: texts }, { isCutShort: flag }),
    rules: list(listedRule),
    reasons: list(object({ by, reason: text }, { rule: ruleAt })),
    files: list(file),
  })(report)
}
