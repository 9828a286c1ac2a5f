import nodePath, { type PlatformPath } from 'node:path'
import { printable } from '../../platform/printable.js'
import { isInside, relativePath } from '../../platform/paths.js'
import { expandBraces } from './braces.js'
import { collapseDeep, DEEP, globPattern, type Segment } from './segment.js'

/** One brace alternative of a selector's path. It names a file or folder and all below it. */
export interface PathPattern {
  /** From the root. A name that may stand at any depth starts with `**`. */
  readonly segments: readonly Segment[]
  /** It ended in a slash, so it does not name a file. */
  readonly folderOnly: boolean
}

/** Where paths start, and what a parser may ask of the file system. Folders are absolute. */
export interface PathOptions {
  /** Where a relative path starts. The default is the root. */
  readonly start?: string
  /** Tried in turn for a path that names nothing from `start`. */
  readonly fallbacks?: readonly string[]
  /** What `<rootDir>` stands for. The default is `start`. */
  readonly runnerRoot?: string
  /** Whether these segments, from the root, name a file or a folder. */
  readonly exists?: (segments: readonly Segment[]) => boolean
  readonly realPath?: (path: string) => string
  readonly path?: PlatformPath
}

export const EXTGLOB: RegExp = /[@+!]\([^/]*\)/
export const ROOT_DIR: RegExp = /^<rootDir>(?=\/|$)/

/** Parses paths for one root. Equal texts share their patterns, which the rule index relies on. */
export class PathParser {
  private readonly known = new Map<string, readonly PathPattern[]>()
  private readonly path: PlatformPath
  private readonly start: string

  constructor(
    private readonly root: string,
    private readonly options: PathOptions = {},
  ) {
    this.path = options.path ?? nodePath
    this.start = options.start ?? root
  }

  parse(text: string, exact: boolean): readonly PathPattern[] {
    const key = exact ? `"${text}` : text
    let patterns = this.known.get(key)
    if (!patterns) {
      if (!exact && printable(text) !== text) {
        throw new Error('this path holds a control character; if a backslash made it, write /')
      }
      const slashed = exact && this.path.sep === '/' ? text : text.replaceAll('\\', '/')
      const alternatives = exact ? [slashed] : expandBraces(slashed)
      patterns = alternatives.flatMap((alternative) => {
        const pattern = this.locate(alternative, exact)
        return exact || !EXTGLOB.test(alternative) ? pattern : andLiteral(pattern)
      })
      this.known.set(key, patterns)
    }
    return patterns
  }

  /** Whether a relative path, taken as it is spelled, names a file or a folder. */
  exists(text: string): boolean {
    const segments = nodePath.posix.normalize(text.replaceAll('\\', '/')).normalize().split('/')
    return [this.start, ...(this.options.fallbacks ?? [])].some((start) =>
      this.options.exists?.(this.under(start, segments)),
    )
  }

  private locate(written: string, exact: boolean): PathPattern {
    const { fallbacks = [], exists, runnerRoot = this.start } = this.options
    const from = (start: string, text: string): PathPattern => {
      const { segments, folderOnly } = compile(text, exact)
      return { segments: this.under(start, segments), folderOnly }
    }
    if (written === '') throw new Error('this path is empty, or one of its brace choices is')
    if (!exact && ROOT_DIR.test(written)) return from(runnerRoot, written.replace(ROOT_DIR, '.'))
    if (this.path.isAbsolute(written)) return compile(this.fromRoot(written), exact)

    const pattern = from(this.start, written)
    if (fallbacks.length === 0 || !exists) return pattern
    const other = fallbacks
      .map((start) => from(start, `./${written}`))
      // A name at any depth already matches all that has that name, but for the root itself.
      .find(({ segments }) =>
        pattern.segments[0] === DEEP ? segments.length === 0 : exists(segments),
      )
    return other && !exists(from(this.start, `./${written}`).segments) ? other : pattern
  }

  /** Segments that start at `start`, as they are from the root. */
  private under(start: string, segments: readonly Segment[]): readonly Segment[] {
    if (start === this.root) return segments
    const namesOf = (folder: string): string[] =>
      this.path.normalize(folder).normalize().split(this.path.sep).filter(Boolean)
    const rootNames = namesOf(this.root)
    const whole: Segment[] = namesOf(start)
    for (const segment of segments) {
      if (segment === '..') whole.pop()
      else whole.push(segment)
    }
    let shared = 0
    while (shared < rootNames.length && whole[shared] === rootNames[shared]) shared++
    return [...rootNames.slice(shared).map(() => '..'), ...whole.slice(shared)]
  }

  private fromRoot(absolute: string): string {
    const { root, path } = this
    const { realPath } = this.options
    const within = (folder: string, file: string): string | undefined =>
      isInside(folder.normalize(), file.normalize(), path)
        ? relativePath(folder.normalize(), file.normalize(), path)
        : undefined
    const relative =
      within(root, absolute) ?? (realPath && within(realPath(root), realPath(absolute)))
    if (relative !== undefined) return `./${relative}${absolute.endsWith('/') ? '/' : ''}`
    throw new Error(
      `this absolute path is outside the root, ${root}; a path from the root starts with "./"`,
    )
  }
}

function compile(text: string, exact: boolean): PathPattern {
  const segments: Segment[] =
    text.slice(0, -1).includes('/') || /^\.\.?\/?$/.test(text) ? [] : [DEEP]
  const names = nodePath.posix.normalize(text).normalize().split('/')
  let folderOnly = names.at(-1) === ''
  const kept = names.filter((name) => name !== '' && name !== '.')
  while (!exact && /^\*+$/.test(kept.at(-1) ?? '')) {
    kept.pop()
    folderOnly = false
  }
  if (kept.length === 0) return { segments: [], folderOnly: false }
  for (const name of kept) segments.push(exact ? name : segmentOf(name))
  return { segments: collapseDeep(segments), folderOnly }
}

function segmentOf(name: string): Segment {
  if (/[*?]/.test(name)) return name === '**' ? DEEP : globPattern(name)
  try {
    return EXTGLOB.test(name) ? globPattern(name) : name
  } catch {
    // A name such as `c++(old)`, which is no extglob that can be matched safely.
    return name
  }
}

/** A file may really be called `a+(b)`, and stored rules spell that without quotes. */
function andLiteral(pattern: PathPattern): PathPattern[] {
  const segments = pattern.segments.map((segment) =>
    typeof segment === 'object' && segment && !/[*?]/.test(segment.text) ? segment.text : segment,
  )
  const differs = segments.some((segment, index) => segment !== pattern.segments[index])
  return differs ? [pattern, { ...pattern, segments }] : [pattern]
}
