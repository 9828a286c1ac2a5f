// What the scripts of a configuration load in turn, as far as their text shows.
import { isBuiltin } from 'node:module'
import { dirname } from 'node:path'
import { isFile, realPath } from '../platform/paths.js'
import { readIfPossible } from '../platform/text.js'
import { resolveModule } from './resolve-module.js'

const SCRIPT = /\.[cm]?[jt]sx?$/
const INSTALLED = /[\\/]node_modules[\\/]/
/** Where the name is computed, no group has it. */
const IMPORT =
  /\b(?:from|import)\s*["']([^"'\n]*)["']|\b(?:require|import)\s*\(\s*(?:["']([^"'\n]*)["']\s*[,)])?/g
const READS_FILES = /\b(?:read(?:File|Json|dir)|glob(?:Sync|by)?\b|createRequire)/i

/** The files of `roots` with all that they import. `doubtful` is a script that may load others too. */
export function withImports(roots: readonly string[]): { files: string[]; doubtful?: string } {
  const files = new Set(roots.filter(isFile).map(realPath))
  let doubtful: string | undefined
  for (const file of files) {
    if (!SCRIPT.test(file) || INSTALLED.test(file)) continue
    const text = readIfPossible(file) ?? ''
    if (READS_FILES.test(text)) doubtful ??= file
    for (const [, stated, name = stated] of text.matchAll(IMPORT)) {
      if (name && isBuiltin(name)) continue
      const found = name && resolveModule(name, [dirname(file)])
      if (found) files.add(realPath(found))
      else doubtful ??= file
    }
  }
  return { files: [...files], doubtful }
}
