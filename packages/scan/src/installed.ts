// Tells installed packages from the project's own code, and what the user trusts.
import { createRequire } from 'node:module'
import { win32 } from 'node:path'

/** The installed package that holds a file. A linked one has its real path, and so is in none. */
export function packageOf(file: string): string | undefined {
  const path = slashed(file)
  const at = path.lastIndexOf('/node_modules/')
  return at < 0 ? undefined : packageIn(path.slice(at + '/node_modules/'.length))
}

/** The package that a specifier names, or would if it were no path. */
export function packageIn(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
}

/** The `package.json` of the parser, if it is installed. */
export function parserManifest(): string | undefined {
  try {
    return createRequire(import.meta.url).resolve('oxc-parser/package.json')
  } catch {
    // The scan says so at the first source that it must read.
    return undefined
  }
}

/** Whether `scan.trust` covers a file, by its absolute path, or an import, by its specifier. */
export function isTrusted(trust: readonly string[], module: string): boolean {
  return trust.some((entry) => {
    if (win32.isAbsolute(entry)) return asFolder(module).startsWith(asFolder(entry))
    const name = win32.isAbsolute(module) ? packageOf(module) : packageIn(module)
    return entry === module || entry === name
  })
}

/** On Windows, Vite gives paths with slashes and Node with backslashes, and a drive in either case. */
function slashed(path: string): string {
  return path.replaceAll('\\', '/').replace(/^[a-z]:/, (drive) => drive.toUpperCase())
}

function asFolder(path: string): string {
  return slashed(path).replace(/\/?$/, '/')
}
