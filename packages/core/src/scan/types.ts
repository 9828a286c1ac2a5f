/**
 * A title as the source shows it: literal pieces, with unknown text between each two.
 * `['adds']` is exactly "adds", `['adds ', '']` starts with "adds ", and `['', '']` is any title.
 */
export type TitleShape = readonly string[]

/** A test that a file may declare. */
export interface PossibleTest {
  /** From the top of the file down to the test. `null` stands for any number of unknown levels. */
  readonly titles: readonly (TitleShape | null)[]
  /** The runner's own `tags` option, on the test and its suites; `null` when it cannot be read. */
  readonly tags: readonly string[] | null
}

/** How a module is asked for, which decides the export conditions that apply. */
export type ImportKind = 'import' | 'require'

/** How a runner loads modules for the test files that share one test environment. */
export interface ScanEnvironment {
  /** Absolute paths of the modules that run before each test file, a custom environment included. */
  readonly setupFiles: readonly string[]
  /** Whether modules in one folder, with one extension, always resolve an import alike. */
  readonly resolvesByFolder: boolean
  /** Every absolute file that the runner may run for an import, or `undefined` if that is unknown. */
  resolve(
    specifier: string,
    importer: string,
    kind: ImportKind,
  ): Promise<readonly string[] | undefined>
  /** Manual mocks that the runner may load in place of an import; `isMocked` if a call asks for one. */
  mocksOf(specifier: string, isMocked: boolean): readonly string[]
}

/** What the scan needs to know about one project of a runner. */
export interface ScanHost {
  /** The folder in whose `node_modules` the cache is kept; `undefined` for no cache. */
  readonly cacheRoot: string | undefined
  /**
   * The environment of a test file, or else why its source cannot be trusted. Files that get the
   * same object share the work of following imports.
   */
  environmentOf(source: string): Promise<ScanEnvironment | string>
}

export type ScanVerdict = { readonly load: false } | { readonly load: true; readonly why: string }

export interface Scanner {
  /**
   * Says `load: false` only when it is certain that every test the file declares fits one of the
   * possible tests it passed to `isWanted`, and `isWanted` refused them all. Never rejects.
   */
  scan(file: string, isWanted: (test: PossibleTest) => boolean): Promise<ScanVerdict>
}
