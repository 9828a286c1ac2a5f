// Tells installed packages from the project's own code, and applies `scan.trust`.
import { createRequire } from 'node:module'
import { win32 } from 'node:path'

/** The name of the installed package that holds a file. Linked packages count as own code. */
export function packageOf(file: string): string | undefined {
  if (!file.includes('node_modules')) return undefined
  const path = withSlashes(file)
  const at = path.lastIndexOf('/node_modules/')
  return at < 0 ? undefined : packageNamedBy(path.slice(at + '/node_modules/'.length))
}

/** The package name at the start of a specifier: `@a/b` for `@a/b/c`. */
export function packageNamedBy(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
}

/** The `package.json` of the parser, if it is installed. */
export function parserManifest(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve('oxc-parser/package.json')
  } catch {
    // The reader reports this as a doubt when it first needs the parser.
    return undefined
  }
}

/** Whether `scan.trust` covers a file, by its absolute path, or an import, by its specifier. */
export function isTrusted(trust: readonly string[], module: string): boolean {
  return trust.some((entry) => {
    if (win32.isAbsolute(entry)) return asFolder(module).startsWith(asFolder(entry))
    const name = win32.isAbsolute(module) ? packageOf(module) : packageNamedBy(module)
    return entry === module || entry === name
  })
}

/** One spelling for Windows, where Vite and Node differ in slashes and in the case of a drive. */
function withSlashes(path: string): string {
  return path.replaceAll('\\', '/').replace(/^[a-z]:/, (drive) => drive.toUpperCase())
}

function asFolder(path: string): string {
  return withSlashes(path).replace(/\/?$/, '/')
}
