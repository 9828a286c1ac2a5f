// Reports from other machines, with the rules that the files here hold now in the place of their own.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import {
  findConfig,
  folderOfConfig,
  foldersUp,
  groupBy,
  ConfigErrors,
  relativePath,
  loadSettings,
  packageFolder,
  plural,
  realPath,
  ruleText,
  TestFilterError,
  type Environment,
  type Overrides,
  type Rule,
  type RunRecord,
  type Settings,
} from '#core/commands'
import { runnersSetUp } from '../runs/detect-runner.js'
import type { RunnerCall } from '../runs/runner-call.js'
import { ruleStateIn, withSharedRules } from './edited-rules.js'
import { readOwnReports } from './reports/read-report.js'
import type { RunResults } from './reruns.js'

/** Where the rules are looked for. */
export type ConfigLookup = Pick<Overrides, 'ruleFile' | 'fallbackRoot'> & {
  readonly folder: string
  readonly env: Environment
}

const FINDS_RULES = ['TESTFILTER_CONFIG', 'TESTFILTER_ROOT', 'TESTFILTER_STRICT']

/**
 * Where a command finds its rules. With no config, that is the package's folder, where `baseline`
 * will create one.
 */
export function lookupOf(
  { env, selection, runnerArgs }: RunnerCall,
  from: readonly string[] | undefined,
): ConfigLookup {
  const steers = Object.keys(env).some((name) => !FINDS_RULES.includes(name))
  if (from && (steers || selection || runnerArgs.length > 0))
    throw new TestFilterError(
      '--from runs no test, so it takes nothing that selects tests or steers a run',
    )
  const folder = realPath(process.cwd())
  const ignoresConfigs = (env.TESTFILTER_CONFIG ?? process.env.TESTFILTER_CONFIG) === 'none'
  return { folder, env, fallbackRoot: ignoresConfigs ? undefined : packageFolder(folder) }
}

/** The settings that every checkout has: `CI` keeps this machine's local file out. */
export function sharedSettings(
  { folder, env, ...rest }: ConfigLookup,
  profile?: string,
  projectRoots?: string[],
): Promise<Settings> {
  const kept = Object.entries({ ...process.env, ...env }).filter(
    ([name]) => !name.startsWith('TESTFILTER') || FINDS_RULES.includes(name),
  )
  return loadSettings({
    ...rest,
    runnerRoot: folder,
    projectRoots,
    env: { ...Object.fromEntries(kept), CI: '1', TESTFILTER_PROFILE: profile },
    options: [],
    files: new Set(),
  })
}

/**
 * Throws if a config further up has profiles or a matrix. It may apply these rules in environments
 * that only it knows, so no run from here can call a rule needless.
 */
export async function refuseInnerConfig(
  { settings: { config } }: RunRecord,
  env: Environment,
): Promise<void> {
  if (config === undefined || (env.TESTFILTER_CONFIG ?? process.env.TESTFILTER_CONFIG)) return
  const [, above] = foldersUp(folderOfConfig(config))
  const outer = above && findConfig(above, new ConfigErrors())
  if (!outer) return
  const { matrix, profiles } = await sharedSettings({ folder: above, env: {} })
  const [name, own] = [outer, config].map((file) => relativePath(realPath(process.cwd()), file))
  if (matrix ?? profiles)
    throw new TestFilterError(
      `${name} has ${matrix ? 'a matrix' : 'profiles'}, under which these rules may be needed too. Run this command in its folder; or, if no run from there takes this package, add --config ${own}`,
    )
}

/**
 * Reads reports as runs under today's rules. Throws a `TestFilterError` that names each bad one.
 */
export async function resultsOfReports(
  paths: readonly string[],
  lookup: ConfigLookup,
): Promise<RunResults> {
  const { root } = await sharedSettings(lookup)
  const copies = [...groupBy(readOwnReports(paths, root), ({ digest }) => digest).values()]
  const all = copies.flatMap(([report]) => report?.record ?? [])
  const named = new Set(all.flatMap(({ files }) => files.map(({ path }) => path)))
  const gone = new Set([...named].filter((path) => !existsSync(join(root, path))))
  const records = all.map((record) => ({
    ...record,
    files: record.files.filter(({ path }) => !gone.has(path)),
  }))
  const note = `passed over: ${plural(gone.size, 'test file')} that the reports have, and this checkout has not`
  return {
    records: await withCurrentRules(records, lookup),
    runners: [
      ...new Set([...runnersSetUp(lookup.folder), ...all.map(({ facts }) => facts.runner)]),
    ],
    notes: gone.size > 0 ? [note] : [],
  }
}

async function withCurrentRules(
  records: readonly RunRecord[],
  lookup: ConfigLookup,
): Promise<RunRecord[]> {
  const folders = records.flatMap(({ root, settings }) =>
    settings.projectConfigs.map(({ folder }) => join(root, folder)),
  )
  const current: RunRecord[] = []
  for (const [profile, own] of groupBy(records, ({ settings }) => settings.profile)) {
    const settings = await sharedSettings(lookup, profile, [...new Set(folders)])
    const { config, home, ruleFiles, projectConfigs, profiles, strict } = settings
    const today = { config, home, local: undefined, ruleFiles, projectConfigs, profiles, strict }
    const dormant = settings.dormant.map(
      (rule) => ({ rule, list: 'rules', state: 'dormant' }) as const,
    )
    for (const record of own) {
      const listed = record.rules.filter(({ list }) => list === 'rules')
      const earlier = new Map(listed.map((each) => [wordingOf(each.rule), each]))
      // A rule that the run had too keeps its state. Only the run knew its variables and probes.
      const states = settings.rules.map((rule) => ({
        ...(earlier.get(wordingOf(rule)) ?? ruleStateIn(record, rule, false)),
        rule,
      }))
      const inRunnerConfig = listed.filter(({ rule }) => !rule.place.file)
      current.push({
        ...record,
        settings: { ...record.settings, ...today },
        rules: [...states, ...dormant, ...inRunnerConfig],
      })
    }
  }
  return withSharedRules(current)
}

/** The same for a rule wherever it has moved to in its file. */
function wordingOf(rule: Rule): string {
  const { place, keyPath = [], when } = rule
  const profile = keyPath[0] === 'profiles' ? keyPath[1] : ''
  return [place.source, profile, ruleText(rule), when?.text].join('\0')
}
