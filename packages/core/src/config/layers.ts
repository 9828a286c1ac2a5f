import { dirname, join, resolve } from 'node:path'
import { isSet, type ConditionNames, type Environment } from '../conditions/condition.js'
import type { Place, Problems } from '../diagnostics/problem.js'
import { suggestChoice } from '../diagnostics/suggest.js'
import { isInside, realPath } from '../files/paths.js'
import { LAYER, type Rule } from '../rules/rule.js'
import { PathParser } from '../selectors/path-pattern.js'
import { configShape, optionsShape, type Options } from './definition.js'
import { candidatesIn, findConfig, foldersUp, isFile, LOCAL_FILE } from './discover.js'
import { validate, type Document } from './document.js'
import { layerOf, type Layer } from './layer.js'
import { rulesOfSource, type EntryContext } from './rule-entries.js'
import { scriptDocument } from './script-document.js'
import { readSource, type Source, type SourceContext } from './source.js'
import { Variables } from './variables.js'

export interface ConfigRequest {
  readonly runnerRoot: string
  readonly env: Environment
  /** From the plugin and the API. They join the config's layer, and win over the file. */
  readonly options: readonly unknown[]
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
  const names = namesIn(parts)
  const profile = chooseProfile(parts, variables, names, problems)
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
      const parsed = layerOf(keys, ['profiles', name], keyed.document, { ...context, layer })
      ;(name === profile ? layers : dormant).push(parsed)
    }
  }
  layers.sort((a, b) => a.rank - b.rank)
  layers.push(variables.layer({ ...context, layer: LAYER.local }))
  const dormantRules = dormant.flatMap(({ rules = [] }) => rules)
  return { layers, dormant: dormantRules, context, variables, config, local, profile, notes }
}

function locate(
  { runnerRoot, files }: ConfigRequest,
  options: readonly Part[],
  variables: Variables,
  problems: Problems,
): { root: string; config?: string; local?: string; namedAt?: Place } {
  const option = options.findLast(({ keyed }) => keyed?.config.config !== undefined)?.keyed
  const variable = variables.text('TESTFILTER_CONFIG')
  const named = variable ?? option?.config.config
  if (named === 'none') return { root: runnerRoot }

  const bases = variable === undefined ? [runnerRoot] : [process.cwd(), runnerRoot]
  const paths =
    named === undefined ? [] : bases.map((base) => resolve(base, named.replaceAll('\\', '/')))
  const config = paths.find(isFile) ?? paths[0] ?? findConfig(runnerRoot, problems)
  const root = config === undefined ? runnerRoot : realPath(dirname(config))
  const folders = [...foldersUp(runnerRoot).filter((folder) => isInside(root, folder)), root]
  for (const file of folders.flatMap(candidatesIn)) files.add(file)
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

function namesIn(parts: readonly Part[]): ConditionNames {
  const configs = parts.flatMap(({ keyed }) => keyed?.config ?? [])
  const profiles = configs.flatMap((config) => Object.entries(config.profiles ?? {}))
  const all = [...configs, ...profiles.map(([, keys]) => keys)]
  return {
    probes: all.flatMap(({ conditions = {} }) => Object.keys(conditions)),
    profiles: profiles.map(([name]) => name),
  }
}

function chooseProfile(
  parts: readonly Part[],
  variables: Variables,
  { profiles }: ConditionNames,
  problems: Problems,
): string | undefined {
  const variable = variables.text('TESTFILTER_PROFILE')
  const keyed = parts.findLast((part) => part.keyed?.config.profile !== undefined)?.keyed
  const name = variable ?? keyed?.config.profile
  if (name !== undefined && !profiles.includes(name)) {
    const place = variable === undefined ? keyed?.document.placeOf(['profile']) : undefined
    problems.add(
      place ?? variables.place('TESTFILTER_PROFILE'),
      `unknown profile "${name}"`,
      suggestChoice(name, profiles),
    )
  }
  return name
}
