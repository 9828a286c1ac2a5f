import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { cached } from '../platform/collections.js'
import { ConfigErrors, type Place } from '../platform/errors.js'
import type { Filter } from '../model/filter.js'
import type { PathParser } from '../model/selectors/path-pattern.js'
import { realPath, relativePath } from '../platform/paths.js'
import type { ConditionNames, RunnerName } from '../rules/condition.js'
import { LAYER, type Rule } from '../rules/rule.js'
import {
  callProbe,
  extensionOf,
  filterOf,
  loadExtension,
  orderOf,
  type Extension,
  type OrderChoice,
} from './extension.js'
import type { Layer, Requirement, RunKeys } from './layer.js'
import { readLayers, type ConfigRequest, type Layers, type ConfigScope } from './layer-stack.js'
import { fileOf, reportMissing, type Reference } from './references.js'
import { rulesOfSource, type EntryContext } from './rule-entries.js'
import { formatOf } from './formats/sections.js'
import { readSources, type SourceContext } from './formats/source.js'

export interface NamedFilter {
  readonly filter: Filter
  /** The module, if it came from one. */
  readonly name?: string
  /** What the module was given, which `describe` need not tell. */
  readonly options?: object
  readonly place?: Place
  /** The folder of the project's own config that it came from. */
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
export interface Settings extends RunKeys {
  readonly root: string
  /** Under `TESTFILTER_ROOT`: the folder of the config, where its own files are. */
  readonly home: string | undefined
  readonly config: string | undefined
  readonly local: string | undefined
  readonly profile: string | undefined
  /** The profiles that a run can have, each with its own rule files from the root. "" is none. */
  readonly profiles: Readonly<Record<string, readonly string[]>> | undefined
  /** What a condition may name. */
  readonly names: ConditionNames | undefined
  /** The values of the variables that `matrix` names. */
  readonly matrix: Readonly<Record<string, string>> | undefined
  /** The files that `ruleFiles` names. */
  readonly ruleFiles: readonly string[]
  /** The outer ones first. Their rules, requirements and filters are among those below. */
  readonly projectConfigs: readonly ProjectConfig[]
  readonly rules: readonly Rule[]
  /** The rules of the profiles that were not chosen. */
  readonly dormant: readonly Rule[]
  readonly selection: readonly Rule[] | undefined
  /** Parses paths as those of the command line are parsed. */
  readonly selectionPaths: PathParser
  readonly never: readonly Rule[]
  readonly assignTags: ReadonlyMap<Rule, string>
  readonly requires: readonly Requirement[]
  readonly probes: ReadonlyMap<string, boolean>
  readonly filters: readonly NamedFilter[]
  readonly order: { readonly files?: OrderChoice; readonly tests?: OrderChoice }
  readonly fallback: RunnerName | undefined
  readonly excluded: 'too' | 'only' | undefined
  readonly failedOnly: boolean
  readonly strict: boolean
  readonly scan: boolean
  /** From `scan.trust`: names of packages, and absolute paths. */
  readonly trust: readonly string[]
  readonly notes: readonly string[]
}

export interface SettingsRequest extends ConfigRequest {
  /**
   * A rule file that applies whether or not a config names it, and that need not exist yet. A
   * relative path stands for one such file at the root, and one beside each project's config.
   */
  readonly ruleFile?: string
  /** Told of `report` as soon as the layers are read, whatever errors they have. */
  readonly onReport?: (file: string | undefined, root: string) => void
}

type Condition = Pick<Requirement, 'expression' | 'folder'>

/** Reads the whole configuration. Throws one `TestFilterError` that lists every error in it. */
export async function loadSettings(request: SettingsRequest): Promise<Settings> {
  const problems = new ConfigErrors()
  const found = await readLayers(request, problems)
  const { root, layers, variables, scopes, profile, dormant, notes } = found
  const [own, ...projects] = scopes
  // The keys that steer a whole run come from the run's config alone.
  const steering = layers.filter(({ folder }) => folder === undefined)
  const last = <Key extends keyof Layer>(key: Key): Layer[Key] | undefined =>
    steering.findLast((layer) => layer[key] !== undefined)?.[key]
  request.onReport?.(last('report'), root)
  const ruleFilesOf = ({ folder }: ConfigScope): string[] =>
    layers
      .flatMap((layer) => (layer.folder === folder && layer.ruleFiles) || [])
      .map((reference) => realPath(fileOf(reference)))

  const rules = await loadRules(found, request.ruleFile)
  const [only, fallback] = [last('only'), last('fallback')]
  const selection = only?.rules.concat(await loadLists(only.files, found.selectionContext, found))
  const never = layers
    .flatMap((layer) => layer.never ?? [])
    .concat(await loadLists(last('neverFiles') ?? [], own.context, found))
    .map((rule): Rule => ({ ...rule, effect: 'exclude' }))
  const requires = layers.flatMap((layer) => layer.requires ?? [])
  const conditions: Condition[] = [...requires]
  for (const { when, folder } of rules) if (when) conditions.push({ expression: when, folder })
  const probes = await askProbes(found, conditions)
  const matrix = layers.flatMap((layer) => layer.matrix ?? [])
  const fromRoot = (file: Reference): string => relativePath(root, realPath(fileOf(file)))

  const settings: Settings = {
    root,
    home: own.home,
    config: own.config,
    local: own.local,
    profile,
    profiles: recordOf([...found.profiles].map(([name, files]) => [name, files.map(fromRoot)])),
    names: own.context.names,
    matrix: recordOf(matrix.toSorted().map((name) => [name, request.env[name] ?? ''])),
    ruleFiles: ruleFilesOf(own),
    projectConfigs: projects.map((scope, index) => ({
      folder: scope.folder ?? '',
      config: scope.config,
      local: scope.local,
      ruleFiles: ruleFilesOf(scope),
      probes: probes[index + 1] ?? new Map(),
    })),
    rules,
    dormant,
    selection,
    selectionPaths: found.selectionContext.paths,
    never,
    tags: last('tags'),
    assignTags: new Map(layers.flatMap((layer) => layer.assignTags ?? [])),
    requires,
    probes: probes[0] ?? new Map(),
    filters: await loadFilters(found),
    order: await loadOrder(last('order') ?? {}, found),
    fallback: fallback === 'none' ? undefined : fallback,
    excluded: variables.choice('TESTFILTER_EXCLUDED', ['too', 'only']),
    failedOnly: variables.flag('TESTFILTER_FAILED') ?? false,
    hangAfter: last('hangAfter'),
    strict: last('strict') ?? false,
    scan: last('scan') ?? true,
    trust: [...new Set(steering.flatMap((layer) => layer.trust ?? []))],
    durations: last('durations'),
    report: last('report'),
    sequencer: last('sequencer'),
    notes,
  }
  problems.throwIfAny()
  return settings
}

function recordOf<T>(entries: readonly (readonly [string, T])[]): Record<string, T> | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}

async function loadRules(found: Layers, extra: string | undefined): Promise<Rule[]> {
  const { root, scopes } = found
  const lists: (readonly Rule[])[] = []
  const optional = new Map<string, ConfigScope>()
  for (const scope of scopes.toReversed()) {
    if (extra !== undefined)
      optional.set(realPath(resolve(scope.home ?? root, scope.folder ?? '', extra)), scope)
  }
  const named = new Set(scopes.flatMap(({ config, local }) => [config, local]))
  const read = new Set<string>()
  for (const { rank, folder, rules = [], ruleFiles = [] } of found.layers) {
    const { context } = scopes.find((scope) => scope.folder === folder) ?? scopes[0]
    lists.push(rules)
    for (const reference of ruleFiles) {
      const file = realPath(fileOf(reference))
      const key = JSON.stringify([rank, folder, file])
      named.add(file)
      if (read.has(key) || (optional.has(file) && !exists(file, found))) continue
      read.add(key)
      lists.push(await loadFile(reference, 'rules', { ...context, layer: rank }, found))
    }
  }
  for (const [file, { context }] of optional) {
    if (named.has(file) || !exists(file, found)) continue
    const reference = { written: file, place: { source: file }, folders: [root] }
    lists.push(await loadFile(reference, 'rules', context, found))
  }
  return joined(lists)
}

/** Reads files of selectors. They share the variable's layer, since together they are one list. */
async function loadLists(
  references: readonly Reference[],
  context: EntryContext,
  reading: SourceContext,
): Promise<Rule[]> {
  const lists: Rule[][] = []
  for (const reference of references)
    lists.push(await loadFile(reference, 'selection', { ...context, layer: LAYER.local }, reading))
  return joined(lists)
}

function exists(file: string, { drafts }: SourceContext): boolean {
  return existsSync(file) || drafts?.[realPath(file)] !== undefined
}

/** Many times faster than `flat` on long lists. */
function joined(lists: readonly (readonly Rule[])[]): Rule[] {
  return ([] as Rule[]).concat(...lists)
}

async function loadFile(
  reference: Reference,
  kind: 'rules' | 'selection',
  context: EntryContext,
  reading: SourceContext,
): Promise<Rule[]> {
  const file = fileOf(reference)
  if (!exists(file, reading)) {
    reading.files.add(file)
    reportMissing(reference, 'file', context.problems)
    return []
  }
  if (kind === 'selection' && formatOf(file, '') === 'script') {
    const fix = 'to name a test file itself, use a selector, as in TESTFILTER'
    context.problems.add(reference.place, 'this is a script, not a list of selectors', fix)
    return []
  }
  const sources = await readSources(file, 'list', reference.place, reading)
  return joined(sources.map((source) => rulesOfSource(source, context, kind)))
}

/** The answers for each scope. A probe is called once, and only if a condition names it. */
async function askProbes(
  { layers, scopes, problems, files }: Layers,
  conditions: readonly Condition[],
): Promise<Map<string, boolean>[]> {
  const extensions = new Map<Reference, Extension | undefined>()
  const calls = new Map<Extension, Promise<boolean | undefined>>()
  const ask = async ({ within }: ConfigScope): Promise<Map<string, boolean>> => {
    const applies = ({ folder }: { readonly folder?: string }): boolean => within.includes(folder)
    const used = new Set(
      conditions
        .filter(applies)
        .flatMap(({ expression }) => expression.terms.map(({ name }) => name)),
    )
    const probes = new Map(layers.filter(applies).flatMap((layer) => layer.conditions ?? []))
    const answers = [...probes].map(async ([name, reference]): Promise<[string, boolean][]> => {
      const extension = cached(extensions, reference, () => extensionOf(reference, problems, files))
      if (!extension || !used.has(name)) return []
      const call = cached(calls, extension, () =>
        loadExtension(extension, problems, (probe) => callProbe(probe, name)),
      )
      return [[name, (await call) ?? false]]
    })
    return new Map((await Promise.all(answers)).flat())
  }
  return Promise.all(scopes.map(ask))
}

async function loadFilters({ layers, problems, files }: Layers): Promise<NamedFilter[]> {
  const filters: NamedFilter[] = []
  for (const { folder, filters: references = [] } of layers) {
    for (const reference of references) {
      const extension = extensionOf(reference, problems, files)
      if (!extension) continue
      const filter = await loadExtension(extension, problems, (code) => filterOf(code, extension))
      const name = extension.file === undefined ? undefined : extension.name
      if (filter)
        filters.push({ filter, name, options: extension.options, place: extension.place, folder })
    }
  }
  return filters
}

async function loadOrder(
  order: NonNullable<Layer['order']>,
  { problems, files: watched }: SourceContext,
): Promise<Settings['order']> {
  const files = order.files && (await orderOf(order.files, problems, watched))
  if (order.tests === order.files) return { files, tests: files }
  return { files, tests: order.tests && (await orderOf(order.tests, problems, watched)) }
}
