// What one file says, apart from any run. The commands check their edits by it.
import { relativePath } from '../platform/paths.js'
import { ConfigErrors } from '../platform/errors.js'
import type { Rule } from '../rules/rule.js'
import { configShape, type Config, type LayerConfig } from './definition.js'
import { validate } from './formats/document.js'
import { sourcesOf } from './formats/source.js'
import { layerOf } from './layer.js'
import { pathsOfConfig } from './path-parsers.js'
import { rulesOfSource } from './rule-entries.js'

export interface FileContent {
  /** Of every list and profile. */
  readonly rules: readonly Rule[]
  /** The keys of each of its documents that has any. */
  readonly configs: readonly Config[]
}

/** Reads the text of a config or rule file that is no script. Throws as `loadSettings` does. */
export function contentOf(file: string, text: string, root: string): FileContent {
  const problems = new ConfigErrors()
  const context = { problems, paths: pathsOfConfig(root, root), layer: 0 }
  const origin = { file, source: relativePath(root, file) }
  const configs: Config[] = []
  const rules = sourcesOf(file, text, 'config', origin, problems).flatMap((source) => {
    if ('lines' in source || Array.isArray(source.document.value))
      return rulesOfSource(source, context, 'rules')
    const config = validate(source.document, configShape, problems)
    if (!config) return []
    configs.push(config)
    const rulesAt = (keys: LayerConfig, ...at: string[]): Rule[] => {
      const layer = layerOf(keys, at, source.document, context, root)
      const tagged = layer.assignTags?.map(([rule]) => rule)
      return [layer.rules, layer.never, layer.only?.rules, tagged].flatMap((list) => list ?? [])
    }
    const profiles = Object.entries(config.profiles ?? {})
    return rulesAt(config).concat(
      profiles.flatMap(([name, keys]) => rulesAt(keys, 'profiles', name)),
    )
  })
  problems.throwIfAny()
  return { rules, configs }
}
