import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { runProbes } from './probes.js'
import { Problems, type Place } from '../platform/problem.js'
import type { Filter } from '../model/filter.js'
import { loadFilter } from './load-filter.js'
import { realPath } from '../platform/paths.js'
import { LAYER, type Rule } from '../rules/rule.js'
import type { Extension } from './extension.js'
import type { Layer, PlacedExpression, Reference, Requirement } from './layer.js'
import { readLayers, type ConfigRequest, type Layers } from './layer-stack.js'
import { extensionOf, fileOf, orderOf, reportMissing, type OrderChoice } from './references.js'
import { rulesOfSource } from './rule-entries.js'
import { formatOf, readSource } from './formats/source.js'

export interface NamedFilter {
  readonly filter: Filter
  /** The module, if it came from one. */
  readonly name?: string
  readonly place?: Place
  /** As on a rule. */
  readonly folder?: string
}

/** A config in a project's folder, or between that and the root. It applies to the projects in it. */
export interface ProjectConfig {
  /** From the root, with forward slashes. */
  readonly folder: string
  readonly config: string | undefined
  readonly local: string | undefined
  readonly ruleFiles: readonly string[]
  /** The answers for its own conditions, with those of the configs around it. */
  readonly probes: ReadonlyMap<string, boolean>
}

/** All layers of configuration, merged, with everything that they name loaded. */
export interface Settings {
  readonly root: string
  readonly config: string | undefined
  readonly local: string | undefined
  readonly profile: string | undefined
  /** The files that `ruleFiles` names. */
  readonly ruleFiles: readonly string[]
  /** The outer ones first. Their rules, requirements and filters are among those below. */
  readonly projectConfigs: readonly ProjectConfig[]
  readonly rules: readonly Rule[]
  /** The rules of the profiles that were not chosen. */
  readonly dormant: readonly Rule[]
  readonly selection: readonly Rule[] | undefined
  readonly never: readonly Rule[]
  readonly tags: PlacedExpression | undefined
  readonly assignTags: ReadonlyMap<Rule, string>
  readonly requires: readonly Requirement[]
  readonly probes: ReadonlyMap<string, boolean>
  readonly filters: readonly NamedFilter[]
  readonly order: { readonly files?: OrderChoice; readonly tests?: OrderChoice }
  readonly excluded: 'too' | 'only' | undefined
  readonly failedOnly: boolean
  readonly strict: boolean
  readonly scan: boolean
  /** From `scan.trust`: names of packages, and absolute paths. */
  readonly trust: readonly string[]
  /** The absolute path of the file of durations. It is read only by a run that is a shard. */
  readonly durations: string | undefined
  readonly report: string | undefined
  /** Resolved by the adapter that has a use for it. */
  readonly sequencer: Reference | undefined
  readonly notes: readonly string[]
}

export interface SettingsRequest extends ConfigRequest {
  /** A rule file that applies whether or not the config names it, and that need not exist yet. */
  readonly ruleFile?: string
}

/** Throws one `TestFilterError` that lists every error in the configuration. */
export async function loadSettings(request: SettingsRequest): Promise<Settings> {
  const problems = new Problems()
  const found = await readLayers(request, problems)
  const { layers, variables, context, config, local, profile, dormant, notes } = found
  const last = <Key extends keyof Layer>(key: Key): Layer[Key] | undefined =>
    layers.findLast((layer) => layer[key] !== undefined)?.[key]

  const { rules, ruleFiles } = await loadRules(found, request.ruleFile)
  const only = last('only')
  const selection = only?.rules.concat(await loadLists(only.files, found))
  const never = layers
    .flatMap((layer) => layer.never ?? [])
    .concat(await loadLists(last('neverFiles') ?? [], found))
    .map((rule): Rule => ({ ...rule, effect: 'exclude' }))
  const requires = layers.flatMap((layer) => layer.requires ?? [])
  const conditions = [
    ...rules.map(({ when }) => when).filter((when) => when !== undefined),
    ...requires.map(({ expression }) => expression),
  ]

  const settings: Settings = {
    root: context.root,
    config,
    local,
    profile,
    ruleFiles,
    projectConfigs: [],
    rules,
    dormant,
    selection,
    never,
    tags: last('tags'),
    assignTags: new Map(layers.flatMap((layer) => layer.assignTags ?? [])),
    requires,
    probes: await runProbes(probesOf(found), conditions, problems),
    filters: await loadFilters(found),
    order: await loadOrder(last('order') ?? {}, found),
    excluded: variables.choice('TESTFILTER_EXCLUDED', ['too', 'only']),
    failedOnly: variables.flag('TESTFILTER_FAILED') ?? false,
    strict: last('strict') ?? false,
    scan: last('scan') ?? true,
    trust: [...new Set(layers.flatMap((layer) => layer.trust ?? []))],
    durations: last('durations'),
    report: last('report'),
    sequencer: last('sequencer'),
    notes,
  }
  problems.throwIfAny()
  return settings
}

async function loadRules(
  found: Layers,
  extra: string | undefined,
): Promise<Pick<Settings, 'rules' | 'ruleFiles'>> {
  const lists: (readonly Rule[])[] = []
  const ruleFiles: string[] = []
  const optional = extra === undefined ? undefined : realPath(resolve(found.context.root, extra))
  for (const { rank, rules = [], ruleFiles: references = [] } of found.layers) {
    lists.push(rules)
    const inLayer = new Set<string>()
    for (const reference of references) {
      const file = realPath(fileOf(reference))
      ruleFiles.push(file)
      if (inLayer.has(file) || (file === optional && !existsSync(file))) continue
      inLayer.add(file)
      lists.push(await loadFile(reference, 'rules', rank, found))
    }
  }
  const isNamed =
    optional === undefined || [...ruleFiles, found.config, found.local].includes(optional)
  if (!isNamed && existsSync(optional)) {
    const reference = {
      written: optional,
      place: { source: optional },
      folders: [found.context.root],
    }
    lists.push(await loadFile(reference, 'rules', LAYER.config, found))
  }
  return { rules: joined(lists), ruleFiles }
}

/** A selection is one list however it is put together, so its files share the variable's layer. */
async function loadLists(references: readonly Reference[], found: Layers): Promise<Rule[]> {
  const lists: Rule[][] = []
  for (const reference of references)
    lists.push(await loadFile(reference, 'selection', LAYER.local, found))
  return joined(lists)
}

/** Many times faster than `flat` on long lists. */
function joined(lists: readonly (readonly Rule[])[]): Rule[] {
  return ([] as Rule[]).concat(...lists)
}

async function loadFile(
  reference: Reference,
  kind: 'rules' | 'selection',
  layer: number,
  { context }: Layers,
): Promise<Rule[]> {
  const file = fileOf(reference)
  if (!existsSync(file)) {
    context.files.add(file)
    reportMissing(reference, 'file', context.problems)
    return []
  }
  if (kind === 'selection' && formatOf(file, '') === 'script') {
    const fix = 'to name a test file itself, use a selector, as in TESTFILTER'
    context.problems.add(reference.place, 'this is a script, not a list of selectors', fix)
    return []
  }
  const source = await readSource(file, reference.place, context)
  return source ? rulesOfSource(source, { ...context, layer }, kind) : []
}

function probesOf({ layers, context }: Layers): Map<string, Extension> {
  const references = new Map(layers.flatMap((layer) => layer.conditions ?? []))
  return new Map(
    [...references].flatMap(([name, reference]) => {
      const extension = extensionOf(reference, context.problems, context.files)
      return extension ? [[name, extension] as const] : []
    }),
  )
}

async function loadFilters({ layers, context }: Layers): Promise<NamedFilter[]> {
  const filters: NamedFilter[] = []
  for (const reference of layers.flatMap((layer) => layer.filters ?? [])) {
    const extension = extensionOf(reference, context.problems, context.files)
    if (!extension) continue
    const filter = await loadFilter(extension, context.problems)
    const name = extension.file === undefined ? undefined : extension.name
    if (filter) filters.push({ filter, name, place: extension.place })
  }
  return filters
}

async function loadOrder(
  order: NonNullable<Layer['order']>,
  { context }: Layers,
): Promise<Settings['order']> {
  const files = order.files && (await orderOf(order.files, context.problems, context.files))
  if (order.tests === order.files) return { files, tests: files }
  return {
    files,
    tests: order.tests && (await orderOf(order.tests, context.problems, context.files)),
  }
}
