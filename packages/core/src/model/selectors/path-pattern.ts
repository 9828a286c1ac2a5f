import nodePath, { type PlatformPath } from 'node:path'
import { printable } from '../../platform/printable.js'
import { isInside, realPath, relativePath } from '../../platform/paths.js'
import { expandBraces } from './braces.js'
import { collapseDeep, DEEP, globPattern, type Segment } from './segment.js'

/** One brace alternative of a selector's path. It names a file or folder and all below it. */
export interface PathPattern {
  /** From the root. A name that may stand at any depth starts with `**`. */
  readonly segments: readonly Segment[]
  /** It ended in a slash, so it does not name a file. */
  readonly folderOnly: boolean
}

/** Parses paths for one root. Equal texts share their patterns, which the rule index relies on. */
export class PathParser {
  private readonly known = new Map<string, readonly PathPattern[]>()

  constructor(
    private readonly root: string,
    private readonly path: PlatformPath = nodePath,
  ) {}

  parse(text: string, exact: boolean): readonly PathPattern[] {
    const key = exact ? `"${text}` : text
    let patterns = this.known.get(key)
    if (!patterns) {
      if (!exact && printable(text) !== text) {
        throw new Error('this path holds a control character; if a backslash made it, write /')
      }
      const slashed = exact && this.path.sep === '/' ? text : text.replaceAll('\\', '/')
      const alternatives = exact ? [slashed] : expandBraces(slashed)
      patterns = alternatives.map((alternative) => this.compile(alternative, exact))
      this.known.set(key, patterns)
    }
    return patterns
  }

  private compile(written: string, exact: boolean): PathPattern {
    if (written === '') throw new Error('this path is empty, or one of its brace choices is')
    const text = this.path.isAbsolute(written) ? this.fromRoot(written) : written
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
    for (const name of kept) {
      if (exact || !/[*?]/.test(name)) segments.push(name)
      else segments.push(name === '**' ? DEEP : globPattern(name))
    }
    return { segments: collapseDeep(segments), folderOnly }
  }

  private fromRoot(absolute: string): string {
    const { root, path } = this
    const within = (folder: string, file: string): string | undefined =>
      isInside(folder.normalize(), file.normalize(), path)
        ? relativePath(folder.normalize(), file.normalize(), path)
        : undefined
    const relative =
      within(root, absolute) ??
      (path === nodePath ? within(realPath(root), realPath(absolute)) : undefined)
    if (relative !== undefined) return `./${relative}${absolute.endsWith('/') ? '/' : ''}`
    throw new Error(
      `this absolute path is outside the root, ${root}; a path from the root starts with "./"`,
    )
  }
}
