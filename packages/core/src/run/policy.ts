import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import type { Environment } from '../conditions/condition.js'
import { candidatesIn, isFile } from '../config/discover.js'
import { loadPlan, type Plan } from '../config/plan.js'
import { Description } from '../description/description.js'
import { realPath, relativePath } from '../files/paths.js'
import { failedGate } from '../gates/failed-gate.js'
import { filterGate } from '../gates/filter-gate.js'
import type { Gate } from '../gates/gate.js'
import { requestGate } from '../gates/request-gate.js'
import { excludedGate, ruleGate } from '../gates/rule-gate.js'
import { requirementGate, tagGate } from '../gates/tag-gates.js'
import type { NamedOrdering } from '../ordering/ordering.js'
import { FailureRecord } from '../record/failure-record.js'
import { ActiveRules } from '../rules/active-rules.js'
import { Tagger } from '../tags/tagger.js'
import { chooseOrderings } from './choose-orderings.js'
import type { RunContext } from './context.js'
import type { Job } from './job.js'

/** A plan, made ready for one run. */
export interface Policy {
  readonly context: RunContext
  readonly job: Job
  readonly env: Environment
  readonly plan: Plan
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
  const plan = await loadPlan({
    runnerRoot,
    env,
    options: [...(context.options ?? []), ...(job.options ? [job.options] : [])],
    files: context.configFiles ?? new Set(),
    ruleFile: job.ruleFile,
    selection: job.selection,
  })
  const notes = new Set(plan.notes)
  for (const file of overlookedConfigs(context, plan)) {
    notes.add(
      `${relativePath(plan.root, file)} is not used: a run has one config, found from the runner's root`,
    )
  }
  const record = new FailureRecord(plan.root, context.runner, (note) => notes.add(note))
  const facts = { runner: context.runner, env, profile: plan.profile, probes: plan.probes }
  const rules = new ActiveRules(plan.rules, facts)
  const selection = new ActiveRules(plan.selection ?? [], facts)
  const never = new ActiveRules(plan.never, facts)
  const requested = job.files?.map((file) => locate(file, [plan.root, runnerRoot, process.cwd()]))
  const filters = [...plan.filters, ...(job.filters ?? []).map((filter) => ({ filter }))]
  if (plan.failedOnly && !record.isIntact)
    notes.add('it is unknown which tests failed, so all of them run')

  const narrows = !job.wide
  const gates = [
    requested && requestGate(requested),
    narrows && plan.selection && ruleGate('selection', selection),
    plan.never.length > 0 && ruleGate('never', never),
    plan.excluded === undefined && plan.rules.length > 0 && ruleGate('rules', rules),
    plan.excluded === 'only' && excludedGate(rules),
    narrows && plan.tags && tagGate(plan.tags),
    narrows && plan.failedOnly && record.isIntact && failedGate(record),
    ...(narrows ? filters.map(filterGate) : []),
    // Last, so that it answers only for tests that were wanted: a run that it empties passes.
    ...plan.requires.map((requirement) => requirementGate(requirement, facts)),
  ].flatMap((gate) => gate || [])

  const { orderings, seed } = chooseOrderings({ context, job, plan, record, notes })
  const asksTags =
    plan.tags !== undefined ||
    job.onFinish !== undefined ||
    [filters, plan.requires, orderings.files, orderings.tests].some(({ length }) => length > 0)
  const tagger = asksTags ? new Tagger(plan.assignTags) : undefined
  return {
    context: { ...context, runnerRoot },
    job,
    env,
    plan,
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

function overlookedConfigs({ projectRoots = [], runnerRoot }: RunContext, plan: Plan): string[] {
  return projectRoots
    .filter((folder) => folder !== runnerRoot && realPath(folder) !== plan.root)
    .flatMap((folder) => candidatesIn(folder).find(isFile) ?? [])
    .filter((file) => !plan.ruleFiles.includes(file))
}

/** A file or folder, from the first of `bases` that has it. The first base is the root. */
function locate(written: string, bases: readonly [string, ...string[]]): Description {
  const paths = bases.map((base) => resolve(base, written))
  const found = paths.find((path) => existsSync(path)) ?? resolve(bases[0], written)
  return Description.folder(relativePath(bases[0], realPath(found)) || '.')
}
