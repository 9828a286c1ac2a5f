// Reads the configs, profiles, local files and variables of a run into layers, in their order.
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { isSet, type ConditionNames, type Environment } from '../rules/condition.js'
import { normalizeAll } from '../model/description.js'
import type { Place, ConfigErrors } from '../platform/errors.js'
import { suggestChoice } from '../platform/suggest.js'
import { isFile, isInside } from '../platform/paths.js'
import { LAYER, type Rule } from '../rules/rule.js'
import { configShape, optionsShape, type Options } from './definition.js'
import { LOCAL_FILE } from './discover.js'
import { validate, type Document } from './formats/document.js'
import { layerOf, type Layer } from './layer.js'
import { locate, type NamedConfig, type RunFolders, type Site } from './locate.js'
import { pathsOfConfig, pathsOfSelection } from './path-parsers.js'
import type { Reference } from './references.js'
import { rulesOfSource, type EntryContext } from './rule-entries.js'
import { scriptDocument } from './formats/script.js'
import { readSources, type Source, type SourceContext } from './formats/source.js'
import { Variables } from './variables.js'

export interface ConfigRequest extends RunFolders, Pick<SourceContext, 'drafts'> {
  readonly env: Environment
  /** From the plugin and the API. They join the config's layer, and win over the file. */
  readonly options: readonly unknown[]
  /** Rules from the command line, which take the place of `TESTFILTER`. */
  readonly selection?: readonly string[]
  /** Gains every file that the configuration depends on, even when that has errors. */
  readonly files: Set<string>
}

/** A folder with a config, and how its rules are read. */
export interface ConfigScope extends Site {
  /** The folders of the sites that apply to it, the outermost first and its own last. */
  readonly within: readonly (string | undefined)[]
  readonly context: EntryContext
}

export interface Layers extends SourceContext {
  /** In order: the configs, the profile, the local files, the environment. */
  readonly layers: readonly Layer[]
  /** The rules of the profiles that were not chosen. */
  readonly dormant: readonly Rule[]
  /** The run's own comes first. */
  readonly scopes: readonly [ConfigScope, ...ConfigScope[]]
  /** For the files of a selection. */
  readonly selectionContext: EntryContext
  readonly variables: Variables
  readonly profile: string | undefined
  /** The rule files of each profile. "" is among them if a run may also have none. */
  readonly profiles: ReadonlyMap<string, readonly Reference[]>
  readonly notes: readonly string[]
}

/** A source, with its keys validated if it has any. */
interface Part {
  readonly source: Source
  readonly rank: number
  readonly folder?: string
  readonly keyed?: { readonly config: Options; readonly document: Document }
}

/** Finds and parses each layer, but reads none of the files and modules that they name. */
export async function readLayers(request: ConfigRequest, problems: ConfigErrors): Promise<Layers> {
  const { files, drafts } = request
  const variables = new Variables(request.env, problems)
  const notes = variables.notes()
  const options = request.options.map((value): Part => {
    const document = scriptDocument(value, { source: 'testfilter options' })
    const config = validate(document, optionsShape, problems) ?? {}
    return { source: { document }, rank: LAYER.config, keyed: { config, document } }
  })
  const named = namedConfig(resolve(request.runnerRoot), options, variables)
  const folders = { ...request, root: namedRoot(variables, problems) }
  const { root, sites } = locate(folders, named, problems, files)
  const ignoresLocal = isSet(request.env.CI) && sites.some(({ local }) => local !== undefined)
  if (ignoresLocal) notes.push(`${LOCAL_FILE} is ignored, because CI is set`)

  const reading = { root, problems, files, drafts }
  const parts: Part[] = []
  for (const { folder, config, local } of sites) {
    const isRun = folder === undefined
    parts.push(
      ...(await readParts(config, LAYER.config, folder, reading, isRun ? named?.place : undefined)),
      ...(isRun ? options : []),
      ...(ignoresLocal ? [] : await readParts(local, LAYER.local, folder, reading)),
    )
  }
  const profiles = [
    ...new Set(parts.flatMap(({ keyed }) => Object.keys(keyed?.config.profiles ?? {}))),
  ]
  const profile = chooseProfile(parts, variables, profiles, problems)

  const layers: Layer[] = []
  const dormant: Layer[] = []
  const isOptional =
    profiles.length > 0 && !parts.some(({ keyed }) => keyed?.config.profile?.trim())
  const ruleFiles = new Map<string, Reference[]>(isOptional ? [['', []]] : [])
  const readScope = (site: Site): ConfigScope => {
    const { folder = '' } = site
    const within = sites
      .map((other) => other.folder)
      .filter(
        (other) =>
          other === undefined || (folder && isInside(join(root, other), join(root, folder))),
      )
    const around = parts.filter((part) => within.includes(part.folder))
    const paths = pathsOfConfig(root, site.runnerRoot, folder)
    const contextOf = (rank: number, name: string | undefined): EntryContext => ({
      problems,
      paths,
      folder: site.folder,
      names: namesIn(around, profiles, name),
      // Between the run's own layer of this rank and the next, and higher the further in it lies.
      layer: rank + 1 - 1 / within.length,
    })
    for (const { source, rank, keyed } of parts.filter((part) => part.folder === site.folder)) {
      const context = contextOf(rank, profile)
      if (!keyed) {
        const rules = rulesOfSource(source, context, 'rules')
        layers.push({ rank: context.layer, folder: site.folder, rules })
        continue
      }
      const { config, document } = keyed
      const start = join(root, folder)
      layers.push(layerOf(config, [], document, context, start, site.home))
      for (const [name, keys] of Object.entries(config.profiles ?? {})) {
        const inProfile = contextOf(Math.max(rank, LAYER.profile), name)
        const layer = layerOf(keys, ['profiles', name], document, inProfile, start, site.home)
        ruleFiles.set(name, [...(ruleFiles.get(name) ?? []), ...(layer.ruleFiles ?? [])])
        ;(name.normalize() === profile?.normalize() ? layers : dormant).push(layer)
      }
    }
    const local = ignoresLocal ? undefined : site.local
    return { ...site, local, within, context: contextOf(LAYER.config, profile) }
  }
  const [own, ...others] = sites
  const scopes: Layers['scopes'] = [readScope(own), ...others.map(readScope)]
  const paths = pathsOfSelection(root, own.runnerRoot)
  const selectionContext = { ...scopes[0].context, paths, layer: LAYER.local }
  layers.sort((a, b) => a.rank - b.rank)
  layers.push(variables.layer({ ...selectionContext, root }, request.selection))
  return {
    ...reading,
    layers,
    dormant: dormant.flatMap(({ rules = [] }) => rules),
    scopes,
    selectionContext,
    variables,
    profile,
    profiles: ruleFiles,
    notes,
  }
}

function namedRoot(variables: Variables, problems: ConfigErrors): string | undefined {
  const root = variables.path('TESTFILTER_ROOT')
  if (root === undefined || (existsSync(root) && !isFile(root))) return root
  problems.add(variables.place('TESTFILTER_ROOT'), 'cannot find this folder', `looked for ${root}`)
  return undefined
}

function namedConfig(
  runnerRoot: string,
  options: readonly Part[],
  variables: Variables,
): (NamedConfig & { readonly place: Place }) | undefined {
  const variable = variables.text('TESTFILTER_CONFIG')
  if (variable !== undefined) {
    const place = variables.place('TESTFILTER_CONFIG')
    return { written: variable, folders: [process.cwd(), runnerRoot], place }
  }
  const option = options.findLast(({ keyed }) => keyed?.config.config !== undefined)?.keyed
  const written = option?.config.config?.trim()
  if (!option || !written) return undefined
  return { written, folders: [runnerRoot], place: option.document.placeOf(['config']) }
}

async function readParts(
  file: string | undefined,
  rank: number,
  folder: string | undefined,
  context: SourceContext,
  namedAt?: Place,
): Promise<Part[]> {
  const sources = file === undefined ? [] : await readSources(file, 'config', namedAt, context)
  return sources.map((source) => {
    if ('lines' in source || Array.isArray(source.document.value)) return { source, rank, folder }
    const { document } = source
    const config = validate(document, configShape, context.problems) ?? {}
    return { source, rank, folder, keyed: { config, document } }
  })
}

/** What a condition may name under one profile. The probes of another would never be called. */
function namesIn(
  parts: readonly Part[],
  profiles: readonly string[],
  profile: string | undefined,
): ConditionNames {
  const configs = parts.flatMap(({ keyed }) => keyed?.config ?? [])
  const chosen = configs.map((config) =>
    profile === undefined ? undefined : config.profiles?.[profile],
  )
  return {
    probes: normalizeAll(
      [...configs, ...chosen].flatMap((keys) => Object.keys(keys?.conditions ?? {})),
    ),
    profiles,
  }
}

function chooseProfile(
  parts: readonly Part[],
  variables: Variables,
  profiles: readonly string[],
  problems: ConfigErrors,
): string | undefined {
  const variable = variables.text('TESTFILTER_PROFILE')
  const keyed = parts.findLast(
    (part) => part.folder === undefined && part.keyed?.config.profile !== undefined,
  )?.keyed
  const name = variable ?? (keyed?.config.profile?.trim() || undefined)
  const profile = profiles.find((known) => known.normalize() === name?.normalize())
  if (name !== undefined && profile === undefined) {
    const inConfig = variable === undefined ? keyed?.document.placeOf(['profile']) : undefined
    const place = inConfig ?? variables.place('TESTFILTER_PROFILE')
    problems.add(place, `unknown profile "${name}"`, suggestChoice(name, profiles))
  }
  return profile
}
