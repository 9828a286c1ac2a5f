import { createRequire } from 'node:module'
import { pathToFileURL } from 'node:url'
import { isModuleNamespaceObject } from 'node:util/types'
import { realPath } from './paths.js'
import { readText } from './text.js'

const require = createRequire(import.meta.url)
const loaded = new Map<string, { text: string; revision: number }>()

/**
 * The default export of an ESM, CommonJS or TypeScript module, or else all its exports.
 * A module whose text has changed is evaluated again, so that a watch run sees the edit.
 */
export async function loadModule(file: string): Promise<unknown> {
  let exported = await evaluate(realPath(file))
  // Twice, for CommonJS that was compiled from ESM.
  for (let level = 0; level < 2; level++) {
    if (typeof exported === 'object' && exported && 'default' in exported) {
      exported = exported.default
    }
  }
  return isModuleNamespaceObject(exported) ? { ...(exported as object) } : exported
}

async function evaluate(file: string): Promise<unknown> {
  const { text, encoding } = readText(file)
  if (/\.[cm]?tsx?$/.test(file) || encoding.charset !== 'utf-8') {
    const { createJiti } = await import('jiti')
    const jiti = createJiti(file, { moduleCache: false, interopDefault: false })
    return jiti.evalModule(text, { filename: file, async: true, forceTranspile: true })
  }
  const last = loaded.get(file)
  const revision = last ? last.revision + Number(last.text !== text) : 0
  loaded.set(file, { text, revision })
  if (last && revision !== last.revision) delete require.cache[file]
  return import(`${pathToFileURL(file).href}${revision ? `?revision=${revision}` : ''}`)
}
