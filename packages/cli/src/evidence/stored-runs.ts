// Reports from other machines, beside the rules that the files here hold now.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import {
  groupBy,
  loadSettings,
  namesProject,
  plural,
  realPath,
  TestFilterError,
  type Environment,
  type Overrides,
  type Rule,
  type RuleRecord,
  type RunRecord,
  type Settings,
} from '#core/commands'
import { identityOf, ruleSharer, type RuleFiles } from '../editing/change-rules.js'
import type { Draft } from '../editing/draft.js'
import { readOwnReports } from '../report-reader/read-report.js'
import type { RunnerCall } from '../runs/runner-call.js'
import { packageFolder } from '../runs/manifest.js'
import { circumstancesOf, truthOf } from './circumstances.js'

/** Where the rules are looked for. */
export type Lookup = Pick<Overrides, 'ruleFile' | 'fallbackRoot'> & {
  readonly folder: string
  readonly env: Environment
}

/** With no config, the root is the package's folder, where `baseline` will create one. */
export function lookupOf(
  { env, selection, runnerArgs }: RunnerCall,
  from: readonly string[] | undefined,
): Lookup {
  const steers = Object.keys(env).some(
    (name) => name !== 'TESTFILTER_CONFIG' && name !== 'TESTFILTER_STRICT',
  )
  if (from && (steers || selection || runnerArgs.length > 0))
    throw new TestFilterError(
      '--from runs no test, so it takes nothing that selects tests or steers a run',
    )
  const folder = realPath(process.cwd())
  const ignoresConfigs = (env.TESTFILTER_CONFIG ?? process.env.TESTFILTER_CONFIG) === 'none'
  return { folder, env, fallbackRoot: ignoresConfigs ? undefined : packageFolder(folder) }
}

function load(
  { folder, env, ...rest }: Lookup,
  more: { profile?: string; projectRoots?: string[]; draft?: Draft } = {},
): Promise<Settings> {
  const config = env.TESTFILTER_CONFIG ?? process.env.TESTFILTER_CONFIG
  const others = Object.entries(process.env).filter(([name]) => !name.startsWith('TESTFILTER'))
  return loadSettings({
    ...rest,
    runnerRoot: folder,
    projectRoots: more.projectRoots,
    drafts: more.draft?.texts,
    // `CI` keeps this machine's local file out.
    env: {
      ...Object.fromEntries(others),
      CI: '1',
      TESTFILTER_CONFIG: config,
      TESTFILTER_PROFILE: more.profile,
    },
    options: [],
    files: new Set(),
  })
}

/** Throws a `TestFilterError` that names each report which cannot be used. */
export async function readRuns(
  paths: readonly string[],
  lookup: Lookup,
): Promise<{ records: RunRecord[]; notes: string[] }> {
  const { root } = await load(lookup)
  const runs = [...groupBy(readOwnReports(paths, root), ({ digest }) => digest).values()]
  const all = runs.flatMap(([run]) => run?.record ?? [])
  const named = new Set(all.flatMap(({ files }) => files.map(({ path }) => path)))
  const gone = new Set([...named].filter((path) => !existsSync(join(root, path))))
  return {
    records: all.map((record) => ({
      ...record,
      files: record.files.filter(({ path }) => !gone.has(path)),
    })),
    notes:
      gone.size > 0
        ? [
            `passed over: ${plural(gone.size, 'test file')} that the reports have, and this checkout has not`,
          ]
        : [],
  }
}

/** The records with today's rules in the place of their own. Their outcomes stay as they were. */
export async function withCurrentRules(
  records: readonly RunRecord[],
  lookup: Lookup,
  draft?: Draft,
): Promise<RunRecord[]> {
  const folders = records.flatMap(({ root, settings }) =>
    settings.projectConfigs.map(({ folder }) => join(root, folder)),
  )
  const projectRoots = [...new Set(folders)]
  const share = ruleSharer()
  const current: RunRecord[] = []
  for (const [profile, own] of groupBy(records, ({ settings }) => settings.profile)) {
    const settings = await load(lookup, { profile, projectRoots, draft })
    const [rules = [], dormant = []] = [settings.rules, settings.dormant].map((list) =>
      list.map(share),
    )
    const identities = rules.map(identityOf)
    for (const record of own) {
      const { config, ruleFiles, projectConfigs, strict } = settings
      current.push({
        ...record,
        settings: {
          ...record.settings,
          config,
          local: undefined,
          ruleFiles,
          projectConfigs,
          strict,
        },
        rules: [
          ...statesOf(rules, identities, record),
          ...dormant.map((rule): RuleRecord => ({ rule, list: 'rules', state: 'dormant' })),
          // Those that the runner's own config gave.
          ...record.rules.filter(({ rule, list }) => list === 'rules' && !rule.place.file),
        ],
      })
    }
  }
  return current
}

export function ruleFilesOf(records: readonly RunRecord[]): RuleFiles {
  const rulesOf = (list: readonly RunRecord[]): Rule[] => [
    ...new Set(list.flatMap(({ rules }) => rules.map(({ rule }) => rule))),
  ]
  return {
    root: records[0]?.root ?? '',
    rules: rulesOf(records),
  }
}

/** A rule that the run had too keeps its state. Only the run knew its variables and probes. */
function statesOf(rules: readonly Rule[], identities: string[], record: RunRecord): RuleRecord[] {
  const own = record.rules.filter(({ list }) => list === 'rules')
  const earlier = new Map(own.map((each) => [identityOf(each.rule), each]))
  const names = [...new Set(record.files.map(({ project }) => project))]
  return rules.map((rule, index): RuleRecord => {
    const known = earlier.get(identities[index] ?? '')
    if (known) return { ...known, rule }
    const { when } = rule
    const holding = names.filter(
      (name) => !when || truthOf(when.root, circumstancesOf(record, name)) === true,
    )
    const projects = namesProject(rule) ? holding.map((name) => name ?? '') : undefined
    return { rule, list: 'rules', state: holding.length > 0 ? 'unknown' : 'inactive', projects }
  })
}
