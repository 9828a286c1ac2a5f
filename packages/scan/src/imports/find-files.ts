// Finds the files of imports that the runner's resolver cannot: globs, and TypeScript's `paths`.
import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'

/** The files that the patterns of a glob import may match. A leading slash is the root. */
export async function globFiles(
  patterns: readonly string[],
  importer: string,
  root: string,
): Promise<string[]> {
  const { default: micromatch } = await import('micromatch')
  const parts = patterns.map((pattern) => {
    const { base, glob, negated } = micromatch.scan(pattern, { unescape: true })
    const folder = join(base.startsWith('/') ? root : dirname(importer), base)
    // Matching too many files is safe, except in a negated pattern.
    const isMatch = micromatch.matcher(glob || '**', { dot: !negated, nocase: !negated })
    const matches = (file: string): boolean =>
      file === folder ||
      (file.startsWith(join(folder, sep)) && isMatch(relative(folder, file).replaceAll(sep, '/')))
    return { folder, negated, matches }
  })
  const files = parts.flatMap(({ folder, negated, matches }) =>
    negated ? [] : filesBelow(folder, new Set()).filter(matches),
  )
  return files
    .filter((file) => !parts.some(({ negated, matches }) => negated && matches(file)))
    .map((file) => realpathSync(file))
    .filter((file) => file !== importer)
}

function filesBelow(path: string, seen: Set<string>): string[] {
  if (!existsSync(path)) return []
  if (!statSync(path).isDirectory()) return [path]
  // A symlink may lead back to a folder above it.
  const real = realpathSync(path)
  if (seen.has(real)) return []
  const above = new Set(seen).add(real)
  return readdirSync(path)
    .filter((name) => name !== 'node_modules' && name !== '.git')
    .flatMap((name) => filesBelow(join(path, name), above))
}

/** The absolute paths that `paths` and `baseUrl` give for an import. A transform may use them. */
export async function tsconfigPaths(
  specifier: string,
  importer: string,
  configs: Map<string, unknown>,
): Promise<string[]> {
  const { createPathsMatcher, getTsconfig } = await import('get-tsconfig')
  return ['tsconfig.json', 'jsconfig.json'].flatMap((name) => {
    const config = getTsconfig(dirname(importer), name, configs)
    return (config && createPathsMatcher(config)?.(specifier)) ?? []
  })
}
