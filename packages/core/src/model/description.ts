import { ERROR_TITLE } from './cause.js'
import { printSelector } from './selectors/print.js'

export type DescriptionKind = 'folder' | 'file' | 'suite' | 'test' | 'error'

/** What a description may have besides its place in the tree. */
export interface DescriptionDetails {
  readonly tags?: readonly string[]
  readonly project?: string
  readonly children?: readonly Description[]
}

const NONE: readonly never[] = Object.freeze([])

/** A node of the tree folder > file > suite > test, or an initialization error. */
export class Description {
  /** Its own tags, and those of its suites and file. */
  readonly tags: readonly string[]
  /** The runner's project, if that has a name. */
  readonly project: string | undefined
  readonly children: readonly Description[]

  private constructor(
    readonly kind: DescriptionKind,
    /** The file that the runner loads, or the folder: from the root, with forward slashes. */
    readonly path: string,
    /** From the top of the file down to this node. */
    readonly titles: readonly string[],
    details: DescriptionDetails,
    /** On an error: the line that tells it from other errors. */
    readonly cause?: string,
  ) {
    this.tags = details.tags ?? NONE
    this.project = details.project
    this.children = details.children ?? NONE
  }

  static folder(path: string, details: DescriptionDetails = {}): Description {
    return new Description('folder', path, NONE, details)
  }

  static file(path: string, details: DescriptionDetails = {}): Description {
    return new Description('file', path, NONE, details)
  }

  static suite(
    path: string,
    titles: readonly string[],
    details: DescriptionDetails = {},
  ): Description {
    return new Description('suite', path, titles, details)
  }

  static test(
    path: string,
    titles: readonly string[],
    details: DescriptionDetails = {},
  ): Description {
    return new Description('test', path, titles, details)
  }

  /** An initialization error in the suite with these titles; with none, in the file itself. */
  static error(
    path: string,
    suiteTitles: readonly string[],
    cause: string,
    details: DescriptionDetails = {},
  ): Description {
    const titles = [...suiteTitles, `${ERROR_TITLE}: ${cause}`]
    return new Description('error', path, titles, details, cause)
  }

  /** For people to read. Identity is `path` and `titles`; for a rule, use `selector`. */
  get displayName(): string {
    return [this.path, ...this.titles].join(' > ')
  }

  /** The selector that names exactly this node and its namesakes. */
  get selector(): string {
    return printSelector(this.path, this.titles)
  }

  /** The tests and initialization errors at or below this node, in order. */
  tests(): Description[] {
    if (this.kind === 'test' || this.kind === 'error') return [this]
    return this.children.flatMap((child) => child.tests())
  }

  /** Whether `other` is this node, a namesake of it, or lies below either. */
  contains(other: Description): boolean {
    if (this.project !== undefined && this.project !== other.project) return false
    const path = this.path.normalize()
    if (this.kind === 'folder') {
      return path === '.' || `${other.path.normalize()}/`.startsWith(`${path}/`)
    }
    const isLeaf = this.kind === 'test' || this.kind === 'error'
    return (
      path === other.path.normalize() &&
      (!isLeaf || this.titles.length === other.titles.length) &&
      startsWith(other.titles, this.titles)
    )
  }

  withChildren(children: readonly Description[]): Description {
    const { kind, path, titles, tags, project, cause } = this
    return new Description(kind, path, titles, { tags, project, children }, cause)
  }

  toString(): string {
    return this.displayName
  }
}

/** A key for maps: equal for tests of one file that have the same titles, and for nothing else. */
export function titlesKey(titles: readonly string[]): string {
  return JSON.stringify(normalizeAll(titles))
}

export function normalizeAll(names: readonly string[]): string[] {
  return names.map((name) => name.normalize())
}

/** Whether `titles` name this suite, or something below it. */
export function startsWith(titles: readonly string[], suite: readonly string[]): boolean {
  return normalizeAll(suite).every((title, index) => title === titles[index]?.normalize())
}
