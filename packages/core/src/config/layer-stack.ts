import { basename, dirname, join, resolve } from 'node:path'
import { isSet, type ConditionNames, type Environment } from '../rules/condition.js'
import { normalizeAll } from '../model/description.js'
import type { Place, Problems } from '../platform/problem.js'
import { suggestChoice } from '../platform/suggest.js'
import { findFile, isInside, realPath } from '../platform/paths.js'
import { LAYER, type Rule } from '../rules/rule.js'
import { PathParser } from '../model/selectors/path-pattern.js'
import { configShape, optionsShape, type Options } from './definition.js'
import { candidatesIn, findConfig, foldersUp, isFile, LOCAL_FILE } from './discover.js'
import { validate, type Document } from './formats/document.js'
import { layerOf, type Layer } from './layer.js'
import { rulesOfSource, type EntryContext } from './rule-entries.js'
import { scriptDocument } from './formats/script.js'
import { readSource, type Source, type SourceContext } from './formats/source.js'
import { Variables } from './variables.js'

export interface ConfigRequest {
  readonly runnerRoot: string
  /** The root when there is no config. The default is `runnerRoot`. */
  readonly fallbackRoot?: string
  /** The absolute root of each project of the run. */
  readonly projectRoots?: readonly string[]
  readonly env: Environment
  /** From the plugin and the API. They join the config's layer, and win over the file. */
  readonly options: readonly unknown[]
  /** Rules from the command line, which take the place of `TESTFILTER`. */
  readonly selection?: readonly string[]
  /** Gains every file that the configuration depends on, even when that has errors. */
  readonly files: Set<string>
}

export interface Layers {
  /** In order: the config, the profile, the local file, the environment. */
  readonly layers: readonly Layer[]
  /** The rules of the profiles that were not chosen. */
  readonly dormant: readonly Rule[]
  readonly context: Omit<EntryContext, 'layer'> & SourceContext
  readonly variables: Variables
  readonly config: string | undefined
  readonly local: string | undefined
  readonly profile: string | undefined
  readonly notes: readonly string[]
}

/** A source, with its keys validated if it has any. */
interface Part {
  readonly source: Source
  readonly rank: number
  readonly keyed?: { readonly config: Options; readonly document: Document }
}

/** Finds and parses each layer, but reads none of the files and modules that they name. */
export async function readLayers(request: ConfigRequest, problems: Problems): Promise<Layers> {
  const variables = new Variables(request.env, problems)
  const notes = variables.notes()
  const options = request.options.map((value): Part => {
    const document = scriptDocument(value, { source: 'testfilter options' })
    const config = validate(document, optionsShape, problems) ?? {}
    return { source: { document }, rank: LAYER.config, keyed: { config, document } }
  })
  const { root, config, namedAt, ...found } = locate(request, options, variables, problems)
  const ignoresLocal = found.local !== undefined && isSet(request.env.CI)
  if (ignoresLocal) notes.push(`${LOCAL_FILE} is ignored, because CI is set`)
  const local = ignoresLocal ? undefined : found.local

  const sourceContext = { root, problems, files: request.files }
  const parts = [
    ...(await readPart(config, LAYER.config, namedAt, sourceContext)),
    ...options,
    ...(await readPart(local, LAYER.local, undefined, sourceContext)),
  ]
  const profiles = parts.flatMap(({ keyed }) => Object.keys(keyed?.config.profiles ?? {}))
  const profile = chooseProfile(parts, variables, profiles, problems)
  const names = namesIn(parts, profiles, profile)
  const context = { ...sourceContext, names, paths: new PathParser(root) }

  const layers: Layer[] = []
  const dormant: Layer[] = []
  for (const { source, rank, keyed } of parts) {
    const own = { ...context, layer: rank }
    if (!keyed) {
      layers.push({ rank, rules: rulesOfSource(source, own, 'rules') })
      continue
    }
    layers.push(layerOf(keyed.config, [], keyed.document, own))
    for (const [name, keys] of Object.entries(keyed.config.profiles ?? {})) {
      const layer = Math.max(rank, LAYER.profile)
      const within = { ...context, layer, names: namesIn(parts, profiles, name) }
      const parsed = layerOf(keys, ['profiles', name], keyed.document, within)
      ;(name === profile ? layers : dormant).push(parsed)
    }
  }
  layers.sort((a, b) => a.rank - b.rank)
  layers.push(variables.layer({ ...context, layer: LAYER.local }, request.selection))
  const dormantRules = dormant.flatMap(({ rules = [] }) => rules)
  return { layers, dormant: dormantRules, context, variables, config, local, profile, notes }
}

function locate(
  request: ConfigRequest,
  options: readonly Part[],
  variables: Variables,
  problems: Problems,
): { root: string; config?: string; local?: string; namedAt?: Place } {
  const runnerRoot = realPath(resolve(request.runnerRoot))
  const option = options.findLast(({ keyed }) => keyed?.config.config !== undefined)?.keyed
  const variable = variables.text('TESTFILTER_CONFIG')
  const named = variable ?? (option?.config.config?.trim() || undefined)
  const fallbackRoot = realPath(resolve(request.fallbackRoot ?? runnerRoot))
  if (named === 'none') return { root: fallbackRoot }

  const bases = variable === undefined ? [runnerRoot] : [process.cwd(), runnerRoot]
  const file = named === undefined ? findConfig(runnerRoot, problems) : findFile(named, bases)
  const root = file === undefined ? fallbackRoot : realPath(dirname(file))
  const config = file === undefined ? undefined : join(root, basename(file))
  const folders = [...foldersUp(runnerRoot).filter((folder) => isInside(root, folder)), root]
  for (const candidate of folders.flatMap(candidatesIn)) request.files.add(candidate)
  return {
    root,
    config,
    local: folders.map((folder) => join(folder, LOCAL_FILE)).find(isFile),
    namedAt:
      variable === undefined
        ? option?.document.placeOf(['config'])
        : variables.place('TESTFILTER_CONFIG'),
  }
}

async function readPart(
  file: string | undefined,
  rank: number,
  namedAt: Place | undefined,
  context: SourceContext,
): Promise<Part[]> {
  const source = file === undefined ? undefined : await readSource(file, namedAt, context)
  if (!source) return []
  if ('lines' in source || Array.isArray(source.document.value)) return [{ source, rank }]
  const { document } = source
  return [
    {
      source,
      rank,
      keyed: { config: validate(document, configShape, context.problems) ?? {}, document },
    },
  ]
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
  problems: Problems,
): string | undefined {
  const variable = variables.text('TESTFILTER_PROFILE')
  const keyed = parts.findLast((part) => part.keyed?.config.profile !== undefined)?.keyed
  const name = variable ?? (keyed?.config.profile?.trim() || undefined)
  const profile = profiles.find((known) => known.normalize() === name?.normalize())
  if (name !== undefined && profile === undefined) {
    const place = variable === undefined ? keyed?.document.placeOf(['profile']) : undefined
    problems.add(
      place ?? variables.place('TESTFILTER_PROFILE'),
      `unknown profile "${name}"`,
      suggestChoice(name, profiles),
    )
  }
  return profile
}
