import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Environment } from '../rules/condition.js'
import { candidatesIn, isFile } from '../config/discover.js'
import { loadSettings, type Settings } from '../config/settings.js'
import { Description } from '../model/description.js'
import { realPath, relativePath } from '../platform/paths.js'
import { failedGate } from './gates/failed-gate.js'
import { filterGate } from './gates/filter-gate.js'
import type { Gate } from './gates/gate.js'
import { requestGate } from './gates/request-gate.js'
import { excludedGate, ruleGate } from './gates/rule-gate.js'
import { requirementGate, tagGate } from './gates/tag-gates.js'
import type { NamedOrdering } from '../model/ordering.js'
import { FailureRecord } from './history/failure-history.js'
import { ActiveRules } from '../rules/active-rules.js'
import { Tagger } from '../rules/tags/tagger.js'
import { chooseOrderings } from './choose-orderings.js'
import type { RunContext } from './context.js'
import type { Job } from './job.js'

/** A settings, made ready for one run. */
export interface Policy {
  readonly context: RunContext
  readonly job: Job
  readonly env: Environment
  readonly settings: Settings
  readonly rules: ActiveRules
  readonly selection: ActiveRules
  readonly never: ActiveRules
  /** The job's files and folders. */
  readonly requested: readonly Description[] | undefined
  /** The first that leaves something out gives the reason. */
  readonly gates: readonly Gate[]
  /** Absent when nothing asks about tags, so that no file is read for them. */
  readonly tagger: Tagger | undefined
  readonly orderings: Readonly<Record<'files' | 'tests', readonly NamedOrdering[]>>
  /** Of a random order. */
  readonly seed: string | undefined
  readonly record: FailureRecord
  readonly notes: Set<string>
}

export async function loadPolicy(context: RunContext, job: Job): Promise<Policy> {
  const env = { ...process.env, ...job.env }
  const runnerRoot = realPath(context.runnerRoot)
  const settings = await loadSettings({
    runnerRoot,
    env,
    options: [...(context.options ?? []), ...(job.options ? [job.options] : [])],
    files: context.configFiles ?? new Set(),
    ruleFile: job.ruleFile,
    selection: job.selection,
  })
  const notes = new Set(settings.notes)
  for (const file of overlookedConfigs(context, settings)) {
    notes.add(
      `${relativePath(settings.root, file)} is not used: a run has one config, found from the runner's root`,
    )
  }
  const record = new FailureRecord(settings.root, context.runner, (note) => notes.add(note))
  const facts = { runner: context.runner, env, profile: settings.profile, probes: settings.probes }
  const rules = new ActiveRules(settings.rules, facts)
  const selection = new ActiveRules(settings.selection ?? [], facts)
  const never = new ActiveRules(settings.never, facts)
  const requested = job.files?.map((file) =>
    locate(file, [settings.root, runnerRoot, process.cwd()]),
  )
  const filters = [...settings.filters, ...(job.filters ?? []).map((filter) => ({ filter }))]
  if (settings.failedOnly && !record.isIntact)
    notes.add('it is unknown which tests failed, so all of them run')

  const narrows = !job.wide
  const gates = [
    requested && requestGate(requested),
    narrows && settings.selection && ruleGate('selection', selection),
    settings.never.length > 0 && ruleGate('never', never),
    settings.excluded === undefined && settings.rules.length > 0 && ruleGate('rules', rules),
    settings.excluded === 'only' && excludedGate(rules),
    narrows && settings.tags && tagGate(settings.tags),
    narrows && settings.failedOnly && record.isIntact && failedGate(record),
    ...(narrows ? filters.map(filterGate) : []),
    // Last, so that it answers only for tests that were wanted: a run that it empties passes.
    ...settings.requires.map((requirement) => requirementGate(requirement, facts)),
  ].flatMap((gate) => gate || [])

  const { orderings, seed } = chooseOrderings({ context, job, settings, record, notes })
  const asksTags =
    settings.tags !== undefined ||
    job.onFinish !== undefined ||
    [filters, settings.requires, orderings.files, orderings.tests].some(({ length }) => length > 0)
  const tagger = asksTags ? new Tagger(settings.assignTags) : undefined
  return {
    context: { ...context, runnerRoot },
    job,
    env,
    settings,
    rules,
    selection,
    never,
    requested,
    gates,
    tagger,
    orderings,
    seed,
    record,
    notes,
  }
}

function overlookedConfigs(
  { projectRoots = [], runnerRoot }: RunContext,
  settings: Settings,
): string[] {
  return projectRoots
    .filter((folder) => folder !== runnerRoot && realPath(folder) !== settings.root)
    .flatMap((folder) => candidatesIn(folder).find(isFile) ?? [])
    .filter((file) => !settings.ruleFiles.includes(file))
}

/** A file or folder, from the first of `bases` that has it. The first base is the root. */
function locate(written: string, bases: readonly [string, ...string[]]): Description {
  const paths = bases.map((base) => resolve(base, written))
  const found = paths.find((path) => existsSync(path)) ?? resolve(bases[0], written)
  return Description.folder(relativePath(bases[0], realPath(found)) || '.')
}
