// Parsers of selectors' paths that can see the file system.
import { readdirSync, type Dirent } from 'node:fs'
import { join } from 'node:path'
import { cached } from '../platform/collections.js'
import { realPath } from '../platform/paths.js'
import { PathParser, type PathOptions } from '../model/selectors/path-pattern.js'
import { DEEP, matches, type Segment } from '../model/selectors/segment.js'

/** The parser for the rules of the run's config, or of a project's in `folder` (from the root). */
export function pathsOfConfig(root: string, runnerRoot: string, folder: string = ''): PathParser {
  return parser(root, { start: join(root, folder), runnerRoot: realPath(runnerRoot) })
}

/** The parser for what is typed for one run, which may also start at the working or runner's folder. */
export function pathsOfSelection(root: string, runnerRoot: string): PathParser {
  const real = realPath(runnerRoot)
  const fallbacks = [...new Set([process.cwd(), real])].filter((folder) => folder !== root)
  return parser(root, { fallbacks, runnerRoot: real })
}

function parser(root: string, options: PathOptions): PathParser {
  const listings = new Map<string, Map<string, Dirent>>()
  const exists = (folder: string, segments: readonly Segment[]): boolean => {
    const [segment, ...rest] = segments
    if (segment === undefined) return true
    if (segment === '.' || segment === '..') return exists(join(folder, segment), rest)
    const entries = cached(listings, folder, () => listing(folder))
    if (typeof segment === 'string') {
      const entry = entries.get(segment)
      return entry !== undefined && exists(join(folder, entry.name), rest)
    }
    if (segment === DEEP && exists(folder, rest)) return true
    return [...entries].some(([name, entry]) =>
      segment === DEEP
        ? entry.isDirectory() && !SKIPPED.has(name) && exists(join(folder, entry.name), segments)
        : matches(segment, name) && exists(join(folder, entry.name), rest),
    )
  }
  return new PathParser(root, {
    ...options,
    realPath,
    exists: (segments) => exists(root, segments),
  })
}

const SKIPPED = new Set(['node_modules', '.git'])

function listing(folder: string): Map<string, Dirent> {
  try {
    const entries = readdirSync(folder, { withFileTypes: true })
    return new Map(entries.map((entry) => [entry.name.normalize(), entry]))
  } catch {
    // A file, or a folder that may not be read, holds nothing that a path could name.
    return new Map()
  }
}
