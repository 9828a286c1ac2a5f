// Tells installed packages from the project's own code, and what the user trusts.
import { isAbsolute, sep } from 'node:path'

/** The installed package that holds a file. A linked one has its real path, and so is in none. */
export function packageOf(file: string): string | undefined {
  const path = file.replaceAll('\\', '/')
  const at = path.lastIndexOf('/node_modules/')
  return at < 0 ? undefined : packageIn(path.slice(at + '/node_modules/'.length))
}

/** The package that a specifier names, or would if it were no path. */
export function packageIn(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
}

/** Whether `scan.trust` covers a file, by its absolute path, or an import, by its specifier. */
export function isTrusted(trust: readonly string[], module: string): boolean {
  return trust.some((entry) => {
    if (isAbsolute(entry))
      return `${module}${sep}`.startsWith(entry.endsWith(sep) ? entry : entry + sep)
    return (
      entry === module || entry === (isAbsolute(module) ? packageOf(module) : packageIn(module))
    )
  })
}
